"""The ws_* tables, in which operators say what they receive."""
