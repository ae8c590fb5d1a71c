"""A point's answer in a few words."""

from tvws_rx.lookups.points import PointResult
from tvws_rx.model import name_of
from tvws_rx.rules.receive.restrictions import Reason

NOTHING_RESTRICTED = "No translator receive site restricts a channel here."


def receiver_name(reason: Reason) -> str:
    return reason.site or name_of(reason)


def in_brief(result: PointResult) -> str:
    """Each receiver once for each channel that it receives. Its adjacent channels follow from that."""
    causes = [
        f"{receiver_name(reason)} receives {each.channel}, {reason.distance_km:.1f} km away"
        for each in result.channels
        for reason in each.reasons
        if reason.relation == "co_channel"
    ]
    adjacent = [
        str(each.channel)
        for each in result.channels
        if each.reasons and all(r.relation == "adjacent" for r in each.reasons)
    ]
    if adjacent:
        causes.append(f"adjacent: {' '.join(adjacent)}")
    return "; ".join(causes) or NOTHING_RESTRICTED
