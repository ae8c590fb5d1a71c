"""47 CFR 15.712(e): no device on a channel of the Offshore Radio Service, in that channel's area of 74.709(e)."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from tvws_rx.geo.earth import LEAST_KM_PER_DEG
from tvws_rx.model import Point
from tvws_rx.rules.channels.separation import NO_DISTANCE, Protected, Separation, Spot, at_any_power, north_west

# Each area is south of a line, which is given from east to west.
NORTHERN_EDGES = {
    15: (("30 30", "92 00"), ("30 30", "96 00"), ("28 00", "98 30")),
    16: (("31 00", "86 40"), ("31 00", "95 00"), ("29 30", "96 30")),
    17: (("31 00", "86 30"), ("31 30", "94 00"), ("29 30", "96 00")),
    18: (("31 00", "87 00"), ("31 00", "95 00")),
}
# The rule gives no southern edge. No US territory is this far south at these longitudes.
_SOUTH_DEG = 23


def _area(channel: int) -> Protected:
    edge = [north_west(*each) for each in NORTHERN_EDGES[channel]]
    corners = Point(_SOUTH_DEG, edge[0].longitude), *edge, Point(_SOUTH_DEG, edge[-1].longitude)
    return Protected("offshore", "the Offshore Radio Service", channel, corners=corners)


_AREAS = {channel: _area(channel) for channel in NORTHERN_EDGES}
_NORTHMOST_DEG = max(corner.latitude for area in _AREAS.values() for corner in area.corners)


def separations_offshore(spot: Spot) -> Iterator[Separation]:
    if spot.place.latitude <= _NORTHMOST_DEG + spot.margin_km / LEAST_KM_PER_DEG:
        for channel, area in _AREAS.items():
            if _is_inside(spot.place, area.corners):
                yield at_any_power(area, [channel], NO_DISTANCE, 0)
            elif spot.margin_km:
                yield at_any_power(area, [channel], _outside_km(spot.place, area.corners), 0)


def _is_inside(place: Point, corners: Sequence[Point]) -> bool:
    for east, west in pairwise(corners[1:-1]):
        if west.longitude <= place.longitude <= east.longitude:
            share = (place.longitude - west.longitude) / (east.longitude - west.longitude)
            return place.latitude <= west.latitude + share * (east.latitude - west.latitude)
    return False


def _outside_km(place: Point, corners: Sequence[Point]) -> float:
    """On a flat map round the place, whose scale errs toward nearer by under 1%."""
    squeeze = math.cos(math.radians(place.latitude))
    flat = [complex((each.longitude - place.longitude) * squeeze, each.latitude - place.latitude) for each in corners]
    nearest = (start + min(1, max(0, (-start / (end - start)).real)) * (end - start) for start, end in pairwise(flat))
    return LEAST_KM_PER_DEG * min(map(abs, nearest))
