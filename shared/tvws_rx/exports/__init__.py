"""The artifacts, as bytes. The same stations always give the same bytes."""
