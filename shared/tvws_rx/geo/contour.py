"""A station's contour, and how far a site is from it."""

import cmath
import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tvws_rx.geo.earth import CHORD_CORRECTION, ECCENTRICITY_SQUARED, EQUATOR_RADIUS_KM
from tvws_rx.geo.geodesic import GRS80, Geodesic
from tvws_rx.geo.radials import BEARINGS_DEG, DIRECTIONS, RADIALS, Outline
from tvws_rx.model import ContourKind, Point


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
        longitudes, latitudes, _ = GRS80.fwd(*start, BEARINGS_DEG, radii_km * 1000)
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
        return cls("published", centre, vertices, np.sqrt(chord_km2) * (1 + chord_km2 * CHORD_CORRECTION))

    def outside_km(self, to_centre: Geodesic) -> float:
        """From the start of the path to the contour's nearest point. Negative inside the contour."""
        outline, radial = self._outline, int(to_centre.back_azimuth_deg) % RADIALS
        place = cmath.rect(to_centre.length_km, math.radians(to_centre.back_azimuth_deg))
        nearest_km = float(outline.gaps_km(place))
        is_right_of_edge = ((place - outline.corners.item(radial)) * outline.along_edges.item(radial)).imag > 0
        return -nearest_km if is_right_of_edge else nearest_km

    @cached_property
    def _outline(self) -> Outline:
        corners = self.radii_km * DIRECTIONS
        return Outline.through(np.append(corners, corners[0]))
