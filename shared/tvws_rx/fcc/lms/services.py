"""LMS's service codes."""

LOW_POWER = frozenset({"LPD", "LPT", "LPX", "LPA", "DCA", "ACA", "LDTS", "TDTS", "CADTS"})
TV = LOW_POWER | {"DTV", "DTS", "TV"}
ANALOG = frozenset({"LPX", "LPA", "ACA", "TV"})
# Filed under its full-power parent's facility ID. So is an auxiliary, which is no transmitter.
REPLACEMENT_TRANSLATOR, AUXILIARY = "DRT", "DTX"
KNOWN = TV | {REPLACEMENT_TRANSLATOR, AUXILIARY}
