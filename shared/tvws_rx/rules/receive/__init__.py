"""What each station receives, and the zone that protects it: the FCC's notice of July 16, 2013 and 47 CFR 15.712(b)."""
