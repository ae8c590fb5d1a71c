"""What the certified database's word on a zone means for its operator."""

from collections.abc import Sequence

from tvws_rx.model import Protection

_CERTIFIED = "It is protected: the certified database, which real radios obey, lists each of its zones."
_NOT_CERTIFIED = (
    "The certified database does not list channel {} at this site, and only that database stops real radios. If this "
    "input is in use, ask its administrator, RED Technologies, to register the site under 47 CFR 15.713(j)(7), and "
    "ask the FCC's Media Bureau to correct its record."
)


def certification(protections: Sequence[Protection]) -> list[str]:
    """Whether real radios are kept out of these zones, and what to do if they are not."""
    zones = [each for each in protections if each.zone.restricts]
    if not zones:
        return []
    if unlisted := sorted({each.channel for each in zones if each.certified is False}):
        return [_NOT_CERTIFIED.format(" or ".join(map(str, unlisted)))]
    return [_CERTIFIED] if all(each.certified for each in zones) else []
