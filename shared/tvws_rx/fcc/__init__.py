"""Downloading and reading the FCC's files. No other package knows a column."""
