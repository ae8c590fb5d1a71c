"""LMS's service codes."""

LOW_POWER = frozenset({"LPD", "LPT", "LPX", "LPA", "DCA", "LDTS", "TDTS", "CADTS"})
TV = LOW_POWER | {"DTV", "DTS"}
ANALOG = frozenset({"LPX", "LPA"})
# Filed under its full-power parent's facility ID. So is an auxiliary, DTX, which is no transmitter.
REPLACEMENT_TRANSLATOR = "DRT"
