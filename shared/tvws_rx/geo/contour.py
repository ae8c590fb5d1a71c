"""A station's contour, and how far a site is from it."""

import cmath
import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tvws_rx.geo.earth import ECCENTRICITY_SQUARED, EQUATOR_RADIUS_KM, MEAN_RADIUS_KM
from tvws_rx.geo.geodesic import GRS80, Geodesic
from tvws_rx.model import ContourKind, Point

RADIALS = 360
_BEARINGS_DEG = np.arange(float(RADIALS))
_DIRECTIONS = np.exp(1j * np.radians(_BEARINGS_DEG))


class Contour:
    """Row n of `vertices` is the latitude and longitude at n degrees from `centre`, and `radii_km[n]` is how far."""

    def __init__(
        self, kind: ContourKind, centre: Point, vertices: NDArray[np.float64], radii_km: NDArray[np.float64]
    ) -> None:
        self.kind: ContourKind = kind
        self.centre, self.vertices, self.radii_km = centre, vertices, radii_km

    @classmethod
    def computed(cls, centre: Point, radii_km: NDArray[np.float64]) -> "Contour":
        start = np.full(RADIALS, centre.longitude), np.full(RADIALS, centre.latitude)
        longitudes, latitudes, _ = GRS80.fwd(*start, _BEARINGS_DEG, radii_km * 1000)
        return cls("computed", centre, np.column_stack([latitudes, longitudes]), radii_km)

    @classmethod
    def published(cls, centre: Point, vertices: NDArray[np.float64]) -> "Contour":
        """The radii are from chords through the earth, which are within a metre of geodesics and far quicker."""
        lat, lon = np.radians(np.concatenate([[(centre.latitude, centre.longitude)], vertices]).T.copy())
        sin_lat = np.sin(lat)
        normal_km = EQUATOR_RADIUS_KM / np.sqrt(1 - ECCENTRICITY_SQUARED * sin_lat**2)
        from_axis_km, up_km = normal_km * np.cos(lat), (1 - ECCENTRICITY_SQUARED) * normal_km * sin_lat
        round_axis_km2 = 4 * from_axis_km * from_axis_km[0] * np.sin((lon - lon[0]) / 2) ** 2
        chord_km2 = ((from_axis_km - from_axis_km[0]) ** 2 + (up_km - up_km[0]) ** 2 + round_axis_km2)[1:]
        return cls("published", centre, vertices, np.sqrt(chord_km2) * (1 + chord_km2 / (24 * MEAN_RADIUS_KM**2)))

    def outside_km(self, to_centre: Geodesic) -> float:
        """From the start of the path to the contour's nearest point. Negative inside the contour."""
        corners, edges, along_edges = self._flat
        offsets = cmath.rect(to_centre.length_km, math.radians(to_centre.back_azimuth_deg)) - corners
        # Along each edge, and to its right, in lengths of that edge.
        places = offsets * along_edges
        gaps_km = np.abs(offsets - np.minimum(np.maximum(places.real, 0), 1) * edges)
        nearest_km: float = gaps_km.item(gaps_km.argmin())
        return -nearest_km if places.item(int(to_centre.back_azimuth_deg) % RADIALS).imag > 0 else nearest_km

    @cached_property
    def _flat(self) -> tuple[NDArray[np.complex128], NDArray[np.complex128], NDArray[np.complex128]]:
        """On a map that keeps distances and bearings from the centre, with north real and east imaginary."""
        corners = self.radii_km * _DIRECTIONS
        edges = np.append(corners[1:], corners[0]) - corners
        return corners, edges, (1 / np.where(edges == 0, 1, edges)).astype(np.complex128)
