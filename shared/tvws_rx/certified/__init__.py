"""The lists that a certified white space database publishes under 47 CFR 15.715(m), and what their columns mean."""
