"""The FCC's notice of July 16, 2013 and 47 CFR 15.712(b), as pure functions.

Where they are silent, one principle decides: when the data is doubtful, protect, and say why.
"""
