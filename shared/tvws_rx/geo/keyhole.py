"""The shape of a zone: a circle joined to an arc."""

import math

from msgspec import Struct

from tvws_rx.model import Point

HALF_ANGLE_DEG = 30.0
_HALF_ANGLE_RAD = math.radians(HALF_ANGLE_DEG)


class Keyhole(Struct, frozen=True):
    centre: Point
    circle_km: float
    azimuth_deg: float
    arc_km: float


def gap_to_arc_km(distance_km: float, off_axis_rad: float, arc_km: float) -> float:
    """How far outside the arc a point is, given its place as seen from the centre. Zero or less is inside."""
    past_side_rad = abs(math.remainder(off_axis_rad, math.tau)) - _HALF_ANGLE_RAD
    if past_side_rad <= 0:
        return distance_km - arc_km
    along_km, across_km = distance_km * math.cos(past_side_rad), distance_km * math.sin(past_side_rad)
    if along_km < 0:
        return distance_km
    return math.hypot(along_km - arc_km, across_km) if along_km > arc_km else across_km
