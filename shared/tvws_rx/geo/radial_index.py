"""Which of many contours a spot is inside or near."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tvws_rx.geo.place_index import PlaceIndex
from tvws_rx.geo.radials import DIRECTIONS, RADIALS, Outline, Places
from tvws_rx.model import Point

INSIDE = -math.inf
_RADIAL_RAD = math.tau / RADIALS
_NORTH_AND_EAST = np.array([DIRECTIONS.real, DIRECTIONS.imag])
_EITHER_SIDE = np.arange(-1, 2)


class RadialIndex:
    """`radii` has a row for each centre, in steps of `step_km`."""

    def __init__(self, centres: Sequence[Point], radii: NDArray[np.uint16], step_km: float) -> None:
        self._radii, self._step_km = radii, step_km
        greatest_km = radii.max(axis=1, initial=0) * step_km
        # Only the contours whose greatest radius reaches a spot are looked at.
        self._places = PlaceIndex(centres, greatest_km)
        steps = np.abs((radii - np.roll(radii, 1, axis=1)).view(np.int16))
        self._longest_edges_km = steps.max(axis=1, initial=0) * step_km + greatest_km * _RADIAL_RAD

    def within(self, spot: Point, most_km: float) -> list[tuple[int, float]]:
        """Each contour's number, and how far its nearest point is. For a spot in it, that is only INSIDE."""
        numbers, distances_km, bearings_rad = self._places.near(spot, most_km)
        gaps_km = np.full(len(numbers), INSIDE)
        outside = (distances_km >= self._reach_km(numbers, bearings_rad)).nonzero()[0]
        if len(outside):
            places = distances_km[outside] * np.exp(1j * bearings_rad[outside])
            gaps_km[outside] = self._gaps_km(numbers[outside], places)
        return [each for each in zip(numbers.tolist(), gaps_km.tolist(), strict=True) if each[1] < most_km]

    def _gaps_km(self, numbers: NDArray[np.intp], places: Places) -> NDArray[np.float64]:
        """Only edges at the nearest few corners are measured: the squared gap is within (length / 2)² of a corner's."""
        radii_km = self._radii[numbers] * self._step_km
        # By the law of cosines, each corner's squared distance, less the place's own from the centre.
        corners_km2 = radii_km * (radii_km - 2 * (places.view(np.float64).reshape(-1, 2) @ _NORTH_AND_EAST))
        doubt_km2 = corners_km2.min(axis=1) + (self._longest_edges_km[numbers] / 2) ** 2
        rows, radials = np.divmod(np.flatnonzero(corners_km2 <= doubt_km2[:, np.newaxis]), RADIALS)
        radials = (radials[:, np.newaxis] + _EITHER_SIDE) % RADIALS
        corners = radii_km[rows[:, np.newaxis], radials] * DIRECTIONS[radials]
        gaps_km = Outline.through(corners).gaps_km(places[rows, np.newaxis])
        return np.minimum.reduceat(gaps_km, np.searchsorted(rows, np.arange(len(numbers))))

    def _reach_km(self, numbers: NDArray[np.intp], bearings_rad: NDArray[np.float64]) -> NDArray[np.float64]:
        """How far out each contour is on this bearing, where a straight edge joins two radials."""
        radials, past_rad = np.divmod(bearings_rad, _RADIAL_RAD)
        before = radials.astype(np.intp)
        first_km, next_km = (self._radii[numbers, (before + step) % RADIALS] * self._step_km for step in (0, 1))
        across_km = first_km * np.sin(past_rad) + next_km * np.sin(_RADIAL_RAD - past_rad)
        reach_km: NDArray[np.float64] = first_km * next_km * math.sin(_RADIAL_RAD) / across_km
        return reach_km
