"""Which keyholes are near a point. Plain arithmetic, so that a point query imports neither numpy nor pyproj."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

from tvws_rx.geo.keyhole import HALF_ANGLE_DEG, Keyhole

T = TypeVar("T")
_Vector = tuple[float, float, float]

_EQUATOR_RADIUS_KM = 6378.137
_ECCENTRICITY_SQUARED = 0.00669438002290
_CHORD_CORRECTION = 1 / (24 * 6371.0**2)
_LEAST_KM_PER_DEG = 110.5
_CELLS_PER_DEG = 8
_CELLS_AROUND = 360 * _CELLS_PER_DEG
# Covers the arc's bulge between the points that bound it, and the error of treating the earth as flat.
_BOX_SLACK_KM = 3.0


class KeyholeIndex(Generic[T]):
    """A grid of cells, each listing the keyholes whose bounding boxes touch it.

    Distances come from earth-centred coordinates, which agree with the geodesic to within a metre at 200 km.
    """

    def __init__(self, entries: Iterable[tuple[Keyhole, T]]) -> None:
        self._entries: list[tuple[float, float, float, float, _Vector, _Vector, T]] = []
        cells: defaultdict[int, list[int]] = defaultdict(list)
        for position, (keyhole, value) in enumerate(entries):
            latitude, longitude = keyhole.centre.latitude, keyhole.centre.longitude
            reach_km = max(keyhole.circle_km, keyhole.arc_km)
            self._entries.append((*_earth_centred_km(latitude, longitude), reach_km, *_axes(keyhole), value))
            for cell in _cells(latitude, longitude, *_extent_km(keyhole)):
                cells[cell].append(position)
        self._cells = dict(cells)

    def near(self, latitude: float, longitude: float, margin_km: float) -> list[tuple[T, float, float]]:
        """Candidates, in the order given, each with the point's distance in km and its angle off the axis in radians.

        No keyhole within `margin_km` of the point is left out.
        """
        if margin_km:
            cells = _cells(latitude, longitude, -margin_km, margin_km, -margin_km, margin_km)
            positions = sorted({position for cell in cells for position in self._cells.get(cell, ())})
        else:
            row, column = math.floor(latitude * _CELLS_PER_DEG), math.floor(longitude * _CELLS_PER_DEG)
            positions = self._cells.get(row * _CELLS_AROUND + column % _CELLS_AROUND, [])
        if not positions:
            return []
        point_x, point_y, point_z = _earth_centred_km(latitude, longitude)
        found = []
        for x, y, z, reach_km, ahead, right, value in map(self._entries.__getitem__, positions):
            x, y, z = point_x - x, point_y - y, point_z - z
            chord_km = math.hypot(x, y, z)
            if chord_km <= reach_km + margin_km:
                ahead_km = x * ahead[0] + y * ahead[1] + z * ahead[2]
                aside_km = abs(x * right[0] + y * right[1] + z * right[2])
                found.append(
                    (value, chord_km * (1 + chord_km * chord_km * _CHORD_CORRECTION), math.atan2(aside_km, ahead_km))
                )
        return found


def _earth_centred_km(latitude: float, longitude: float) -> _Vector:
    lat, lon = math.radians(latitude), math.radians(longitude)
    sin_lat = math.sin(lat)
    normal_km = _EQUATOR_RADIUS_KM / math.sqrt(1 - _ECCENTRICITY_SQUARED * sin_lat * sin_lat)
    from_axis_km = normal_km * math.cos(lat)
    return from_axis_km * math.cos(lon), from_axis_km * math.sin(lon), normal_km * (1 - _ECCENTRICITY_SQUARED) * sin_lat


def _axes(keyhole: Keyhole) -> tuple[_Vector, _Vector]:
    """Level unit vectors at the centre: along the arc's axis, and to its right."""
    lat, lon = math.radians(keyhole.centre.latitude), math.radians(keyhole.centre.longitude)

    def toward(azimuth_deg: float) -> _Vector:
        east, north = math.sin(math.radians(azimuth_deg)), math.cos(math.radians(azimuth_deg))
        inward = north * math.sin(lat)
        return (
            -east * math.sin(lon) - inward * math.cos(lon),
            east * math.cos(lon) - inward * math.sin(lon),
            north * math.cos(lat),
        )

    return toward(keyhole.azimuth_deg), toward(keyhole.azimuth_deg + 90)


def _extent_km(keyhole: Keyhole) -> tuple[float, float, float, float]:
    """South, north, west and east of the centre."""
    angles = [math.radians(keyhole.azimuth_deg + HALF_ANGLE_DEG * step / 2) for step in range(-2, 3)]
    circle = (-keyhole.circle_km, keyhole.circle_km)
    north = [*circle, *(keyhole.arc_km * math.cos(angle) for angle in angles)]
    east = [*circle, *(keyhole.arc_km * math.sin(angle) for angle in angles)]
    slack_km = _BOX_SLACK_KM * max(1, math.tan(math.radians(abs(keyhole.centre.latitude))) / 3)
    return min(north) - slack_km, max(north) + slack_km, min(east) - slack_km, max(east) + slack_km


def _cells(
    latitude: float, longitude: float, south_km: float, north_km: float, west_km: float, east_km: float
) -> Iterator[int]:
    south, north = latitude + south_km / _LEAST_KM_PER_DEG, latitude + north_km / _LEAST_KM_PER_DEG
    km_per_deg = _LEAST_KM_PER_DEG * math.cos(math.radians(min(90, max(abs(south), abs(north)))))
    west, east = longitude + max(-180, west_km / km_per_deg), longitude + min(180, east_km / km_per_deg)
    columns = range(math.floor(west * _CELLS_PER_DEG), math.floor(east * _CELLS_PER_DEG) + 1)
    for row in range(math.floor(south * _CELLS_PER_DEG), math.floor(north * _CELLS_PER_DEG) + 1):
        for column in columns:
            yield row * _CELLS_AROUND + column % _CELLS_AROUND
