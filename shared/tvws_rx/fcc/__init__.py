"""What the FCC's tables mean. No other package knows a column."""
