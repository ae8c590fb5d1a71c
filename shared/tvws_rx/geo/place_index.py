"""Which of many places are near a spot, where each reaches so far that a grid of keyholes would be too large."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tvws_rx.geo.earth import CHORD_CORRECTION, earth_centred_km, east_and_north
from tvws_rx.geo.radials import Places
from tvws_rx.model import Point

# From the centre of a cell of one degree to its furthest corner.
_CELL_KM = 80
# Further reaches are rounded up to a multiple of this, so that spots share their cell's list.
_REACH_STEP_KM = 60
# Its places' numbers, centres, axes and reaches.
_Cell = tuple[NDArray[np.intp], NDArray[np.float64], Places, NDArray[np.float64]]


class PlaceIndex:
    """Distances come from earth-centred coordinates, which agree with the geodesic to within a metre at 200 km."""

    def __init__(self, places: Sequence[Point], reaches_km: NDArray[np.float64]) -> None:
        self._reaches_km = reaches_km
        self._centres = np.array([earth_centred_km(each.latitude, each.longitude) for each in places]).reshape(-1, 3)
        east, north = (
            np.array([east_and_north(each.latitude, each.longitude) for each in places])
            .reshape(-1, 2, 3)
            .swapaxes(0, 1)
        )
        self._axes = north + 1j * east
        self._cells: dict[tuple[int, int, int], _Cell] = {}

    def near(self, spot: Point, further_km: float) -> tuple[NDArray[np.intp], NDArray[np.float64], NDArray[np.float64]]:
        """Those within their reach and `further_km`: their numbers, and the spot's distance and bearing from each.

        Bearings are in radians.
        """
        key = math.floor(spot.latitude), math.floor(spot.longitude), math.ceil(further_km / _REACH_STEP_KM)
        numbers, centres, axes, reaches_km = self._cells.get(key) or self._cells.setdefault(key, self._cell(*key))
        if not len(numbers):
            return numbers, reaches_km, reaches_km
        offsets = earth_centred_km(spot.latitude, spot.longitude) - centres
        chords_km2 = np.einsum("ij,ij->i", offsets, offsets)
        distances_km = np.sqrt(chords_km2) * (1 + chords_km2 * CHORD_CORRECTION)
        near = (distances_km <= reaches_km + further_km).nonzero()[0]
        seen = np.einsum("ij,ij->i", offsets[near], axes[near])
        return numbers[near], distances_km[near], np.arctan2(seen.imag, seen.real)

    def _cell(self, south: int, west: int, steps: int) -> _Cell:
        offsets = self._centres - earth_centred_km(south + 0.5, west + 0.5)
        chords_km = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
        numbers = np.flatnonzero(chords_km <= self._reaches_km + _CELL_KM + steps * _REACH_STEP_KM)
        return numbers, self._centres[numbers], self._axes[numbers], self._reaches_km[numbers]
