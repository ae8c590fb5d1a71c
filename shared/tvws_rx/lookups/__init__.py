"""Station, search and point queries over one snapshot. The API, the command and Python all call these."""
