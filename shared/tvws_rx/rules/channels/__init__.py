"""Which channels are open at a spot: the rest of 47 CFR 15.712, a module for each clause.

A clause says how far a device must keep from each thing that it protects. `powers` turns those into an answer.
"""
