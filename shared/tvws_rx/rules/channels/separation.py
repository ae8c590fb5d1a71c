"""What every clause is given, and what it gives back."""

import math
from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

from tvws_rx.model import Point
from tvws_rx.rules.channel_plan import LAST_CHANNEL_SINCE_REPACK, adjacent_channels
from tvws_rx.rules.receive.separations import POWER_TIERS, Relation, tier_of

CHANNELS = range(2, LAST_CHANNEL_SINCE_REPACK + 1)
LEVELS_DBM = (16, 20, 24, 28, 32, 36, 40, 42)
# 15.712(b) to (d) have three rows of power. This is each level's.
TIER_OF_LEVEL = tuple(POWER_TIERS.index(tier_of(10 ** (level / 10 - 3))) for level in LEVELS_DBM)
# A distance that even a spot inside the area keeps.
NO_DISTANCE = -math.inf

ProtectedKind = Literal[
    "tv_station",
    "foreign_tv_station",
    "receive_site",
    "broadcast_link",
    "land_mobile",
    "offshore",
    "radio_astronomy",
    "hawaii",
]


class Spot(Struct, frozen=True):
    """`margin_km` is how much the uncertainty of the device's location adds to every distance."""

    place: Point
    haat_m: float
    margin_km: float


class Protected(Struct, frozen=True, gc=False):
    """Who is protected. `caveat` says how the product's idea of it may be too large.

    Its shape is a contour, by its row; an arc about an azimuth; a polygon; or otherwise a circle.
    """

    kind: ProtectedKind
    name: str
    channel: int | None = None
    place: Point | None = None
    facility_id: int | None = None
    caveat: str | None = None
    contour_row: int | None = None
    azimuth_and_arc_km: tuple[float, float] | None = None
    corners: Sequence[Point] = ()


class Separation(Struct, gc=False):
    """A device on `channels` must be `required_km` from what is protected, by power level and before the margin.

    `distance_km` is below zero inside an area. `least_km` is required of 16 dBm at the lowest height, and decides
    whether the channel counts as used.
    """

    protected: Protected
    relation: Relation
    channels: Sequence[int]
    distance_km: float
    required_km: Sequence[float]
    least_km: float


_RELATED = {
    channel: {
        "co_channel": [channel] if channel in CHANNELS else [],
        "adjacent": [each for each in adjacent_channels(channel) if each in CHANNELS],
    }
    for channel in range(CHANNELS.start, CHANNELS.stop + 1)
}


def related_channels(channel: int, relation: Relation) -> Sequence[int]:
    """Of those that a device may use."""
    return _RELATED[channel][relation] if channel in _RELATED else ()


def at_any_power(protected: Protected, channels: Sequence[int], distance_km: float, required_km: float) -> Separation:
    return Separation(protected, "co_channel", channels, distance_km, [required_km] * len(LEVELS_DBM), required_km)


def north_west(latitude: str, longitude: str) -> Point:
    """From degrees, minutes and seconds with spaces between, as the rules print them."""
    north, west = (sum(float(part) / 60**at for at, part in enumerate(each.split())) for each in (latitude, longitude))
    return Point(round(north, 6), -round(west, 6))
