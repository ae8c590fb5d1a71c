"""A station's protected contour."""

import math

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from tvws_rx.geo.geodesic import distance_km
from tvws_rx.model import Point

RADIALS = 360


class Contour(Struct, frozen=True, eq=False):
    """Row n of `vertices` is the latitude and longitude at n degrees from `centre`."""

    centre: Point
    vertices: NDArray[np.float64]

    def radius_km(self, azimuth_deg: float) -> float:
        """From the centre to the contour, interpolated between the two nearest radials."""
        radial, share = divmod(azimuth_deg, 1)
        before_km = distance_km(self.centre, self._vertex(int(radial)))
        after_km = distance_km(self.centre, self._vertex(int(radial) + 1))
        return before_km + share * (after_km - before_km)

    def nearest_edge_km(self, point: Point) -> float:
        # A flat map is good enough to pick the vertex; the distance to it is then exact.
        north_deg = self.vertices[:, 0] - point.latitude
        east_deg = ((self.vertices[:, 1] - point.longitude + 180) % 360 - 180) * math.cos(math.radians(point.latitude))
        return distance_km(point, self._vertex(int(np.hypot(north_deg, east_deg).argmin())))

    def _vertex(self, radial: int) -> Point:
        return Point(*self.vertices[radial % RADIALS].tolist())
