"""Which of a table's columns is which, and what their cells mean."""
