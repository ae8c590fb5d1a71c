"""Which of many contours a spot is inside or near."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from tvws_rx.geo.place_index import PlaceIndex
from tvws_rx.geo.radials import RADIALS, Outline
from tvws_rx.model import Point

INSIDE = -math.inf
_RADIAL_RAD = math.tau / RADIALS


class RadialIndex:
    """`radii` has a row for each centre, in steps of `step_km`."""

    def __init__(self, centres: Sequence[Point], radii: NDArray[np.uint16], step_km: float) -> None:
        self._radii, self._step_km = radii, step_km
        # Only the contours whose greatest radius reaches a spot are looked at.
        self._places = PlaceIndex(centres, radii.max(axis=1, initial=0) * step_km)

    def within(self, spot: Point, most_km: float) -> Iterator[tuple[int, float]]:
        """Each contour's number, and how far its nearest point is. For a spot in it, that is only INSIDE."""
        numbers, distances_km, bearings_rad = self._places.near(spot, most_km)
        is_inside = distances_km < self._reach_km(numbers, bearings_rad)
        yield from ((number, INSIDE) for number in numbers[is_inside].tolist())
        numbers, places = numbers[~is_inside], (distances_km * np.exp(1j * bearings_rad))[~is_inside]
        gaps_km = Outline.of(np.multiply(self._radii[numbers], self._step_km)).gaps_km(places[:, np.newaxis])
        yield from (each for each in zip(numbers.tolist(), gaps_km.tolist(), strict=True) if each[1] < most_km)

    def _reach_km(self, numbers: NDArray[np.intp], bearings_rad: NDArray[np.float64]) -> NDArray[np.float64]:
        """How far out each contour is on this bearing, where a straight edge joins two radials."""
        radials, past_rad = np.divmod(bearings_rad, _RADIAL_RAD)
        before = radials.astype(np.intp)
        first_km, next_km = (self._radii[numbers, (before + step) % RADIALS] * self._step_km for step in (0, 1))
        across_km = first_km * np.sin(past_rad) + next_km * np.sin(_RADIAL_RAD - past_rad)
        reach_km: NDArray[np.float64] = first_km * next_km * math.sin(_RADIAL_RAD) / across_km
        return reach_km
