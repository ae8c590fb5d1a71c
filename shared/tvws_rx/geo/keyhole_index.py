"""Which keyholes are near a point. Plain arithmetic, so that a point query imports neither numpy nor pyproj."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from math import atan2, cos, floor, hypot, radians, sin, tan
from operator import itemgetter
from typing import Generic, TypeVar

from tvws_rx.geo.earth import (
    CHORD_CORRECTION,
    LEAST_KM_PER_DEG,
    Vector,
    earth_centred_km,
    east_and_north,
)
from tvws_rx.geo.keyhole import HALF_ANGLE_DEG, Keyhole
from tvws_rx.model import Point

T = TypeVar("T")
# Earth-centred x, y and z, the east and north vectors, how far its keyholes reach, and their values.
_Site = tuple[float, float, float, Vector, Vector, float, list[T]]

_CELLS_PER_DEG = 8
_CELLS_AROUND = 360 * _CELLS_PER_DEG
# Covers the arc's bulge between the points that bound it, and the error of treating the earth as flat.
_BOX_SLACK_KM = 3.0
# Nearer the poles, a margin covers more cells than there are sites.
_POLAR_DEG = 80
_BY_DISTANCE = itemgetter(0)


class KeyholeIndex(Generic[T]):
    """A grid of cells, each listing the sites whose keyholes' bounding boxes touch it. Many keyholes share a site.

    Distances come from earth-centred coordinates, which agree with the geodesic to within a metre at 200 km.
    """

    def __init__(self, entries: Iterable[tuple[Keyhole, T]]) -> None:
        by_centre: defaultdict[Point, list[tuple[Keyhole, T]]] = defaultdict(list)
        for entry in entries:
            by_centre[entry[0].centre].append(entry)
        self._sites: list[_Site[T]] = []
        self._cells: defaultdict[int, dict[int, _Site[T]]] = defaultdict(dict)
        for number, (centre, group) in enumerate(by_centre.items()):
            place = centre.latitude, centre.longitude
            frame = (*earth_centred_km(*place), *east_and_north(*place))
            self._sites.append((*frame, *_reach_and_values(group)))
            touching = defaultdict(list)
            for entry in group:
                for cell in set(_cells(*place, *_extent_km(entry[0]))):
                    touching[cell].append(entry)
            for cell, some in touching.items():
                self._cells[cell][number] = self._sites[-1] if some == group else (*frame, *_reach_and_values(some))

    def near(self, latitude: float, longitude: float, margin_km: float) -> list[tuple[float, float, list[T]]]:
        """Sites, nearest first: the point's distance in km and azimuth in radians from each, and its keyholes' values.

        No keyhole within `margin_km` of the point is left out.
        """
        sites: Collection[_Site[T]]
        if margin_km and abs(latitude) > _POLAR_DEG:
            sites = self._sites
        elif margin_km:
            cells = _cells(latitude, longitude, -margin_km, margin_km, -margin_km, margin_km)
            sites = [self._sites[each] for each in sorted({n for cell in cells for n in self._cells.get(cell, ())})]
        else:
            cell = floor(latitude * _CELLS_PER_DEG) * _CELLS_AROUND + floor(longitude * _CELLS_PER_DEG) % _CELLS_AROUND
            sites = self._cells[cell].values() if cell in self._cells else ()
        if not sites:
            return []
        point_x, point_y, point_z = earth_centred_km(latitude, longitude)
        found = []
        for x, y, z, east, north, reach_km, values in sites:
            x, y, z = point_x - x, point_y - y, point_z - z
            chord_km = hypot(x, y, z)
            if chord_km <= reach_km + margin_km:
                azimuth_rad = atan2(x * east[0] + y * east[1], x * north[0] + y * north[1] + z * north[2])
                found.append((chord_km * (1 + chord_km * chord_km * CHORD_CORRECTION), azimuth_rad, values))
        if len(found) > 1:
            found.sort(key=_BY_DISTANCE)
        return found


def _reach_and_values(entries: Sequence[tuple[Keyhole, T]]) -> tuple[float, list[T]]:
    return max(max(keyhole.circle_km, keyhole.arc_km) for keyhole, _ in entries), [value for _, value in entries]


def _extent_km(keyhole: Keyhole) -> tuple[float, float, float, float]:
    """South, north, west and east of the centre."""
    angles = [radians(keyhole.azimuth_deg + HALF_ANGLE_DEG * step / 2) for step in range(-2, 3)]
    circle = (-keyhole.circle_km, keyhole.circle_km)
    north = [*circle, *(keyhole.arc_km * cos(angle) for angle in angles)]
    east = [*circle, *(keyhole.arc_km * sin(angle) for angle in angles)]
    slack_km = _BOX_SLACK_KM * max(1, tan(radians(abs(keyhole.centre.latitude))) / 3)
    return min(north) - slack_km, max(north) + slack_km, min(east) - slack_km, max(east) + slack_km


def _cells(
    latitude: float, longitude: float, south_km: float, north_km: float, west_km: float, east_km: float
) -> Iterator[int]:
    south, north = latitude + south_km / LEAST_KM_PER_DEG, latitude + north_km / LEAST_KM_PER_DEG
    km_per_deg = LEAST_KM_PER_DEG * cos(radians(min(90, max(abs(south), abs(north)))))
    west, east = longitude + max(-180, west_km / km_per_deg), longitude + min(180, east_km / km_per_deg)
    columns = range(floor(west * _CELLS_PER_DEG), floor(east * _CELLS_PER_DEG) + 1)
    for row in range(floor(south * _CELLS_PER_DEG), floor(north * _CELLS_PER_DEG) + 1):
        for column in columns:
            yield row * _CELLS_AROUND + column % _CELLS_AROUND
