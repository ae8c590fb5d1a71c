"""What the certified database's word on a zone means for its operator."""

from collections.abc import Sequence

from tvws_rx.model import Protection

_CERTIFIED = "It is protected: the certified database, which real radios obey, lists each of its zones."
_NOT_CERTIFIED = (
    "The certified database does not list channel {} at this site, and only that database stops real radios. If this "
    "input is in use, ask its administrator, RED Technologies, to register the site under 47 CFR 15.713(j)(7), and "
    "ask the FCC's Media Bureau to correct its record."
)
_NO_ROW = (
    "The certified database, which real radios obey, lists no receive site for it. To have one protected, ask its "
    "administrator, RED Technologies, to register the site under 47 CFR 15.713(j)(7)."
)


def certification(protections: Sequence[Protection], can_deny: bool = False) -> list[str]:
    """Whether real radios are kept out of these zones, and what to do if they are not."""
    zones = [each for each in protections if each.zone.restricts]
    if not zones:
        needs_none = any(each.certified or each.zone.status == "inside_contour" for each in protections)
        return [_NO_ROW] if can_deny and not needs_none else []
    if unlisted := sorted({each.channel for each in zones if each.certified is False}):
        return [_NOT_CERTIFIED.format(" or ".join(map(str, unlisted)))]
    return [_CERTIFIED] if all(each.certified for each in zones) else []
