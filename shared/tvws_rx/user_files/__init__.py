"""The lists that users bring: towers to check, and receive sites to protect."""
