"""A station's protected contour."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tvws_rx.geo.geodesic import distance_km
from tvws_rx.model import Point

RADIALS = 360


class Contour:
    """Row n of `vertices` is the latitude and longitude at n degrees from `centre`."""

    def __init__(self, centre: Point, vertices: NDArray[np.float64]) -> None:
        self.centre, self.vertices = centre, vertices

    def radius_km(self, azimuth_deg: float) -> float:
        """From the centre to the contour, interpolated between the two nearest radials."""
        radial, share = divmod(azimuth_deg, 1)
        before_km = distance_km(self.centre, self._vertex(int(radial)))
        after_km = distance_km(self.centre, self._vertex(int(radial) + 1))
        return before_km + share * (after_km - before_km)

    def nearest_edge_km(self, point: Point) -> float:
        # A sphere is good enough to pick the vertex; the distance to it is then exact.
        lat, lon = math.radians(point.latitude), math.radians(point.longitude)
        direction = (math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat))
        return distance_km(point, self._vertex(int(np.dot(direction, self._directions).argmax())))

    @cached_property
    def _directions(self) -> NDArray[np.float64]:
        lat, lon = np.radians(self.vertices.T)
        return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    def _vertex(self, radial: int) -> Point:
        return Point(*self.vertices[radial % RADIALS].tolist())
