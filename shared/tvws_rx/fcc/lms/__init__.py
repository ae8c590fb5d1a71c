"""LMS, the FCC's present station database."""
