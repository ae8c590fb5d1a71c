"""CDBS, the FCC's frozen station database."""
