"""Shapes that are a radius on each of 360 bearings, on a flat map that keeps distances and bearings from their centre.

A place on that map is a complex number of kilometres, with north real and east imaginary.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

RADIALS = 360
# Clockwise from true north.
BEARINGS_DEG = np.arange(float(RADIALS))
DIRECTIONS = np.exp(1j * np.radians(BEARINGS_DEG))

Places = NDArray[np.complex128]


class Outline(NamedTuple):
    """Straight edges between corners: one run of them, or a row for each of several."""

    corners: Places
    edges: Places
    along_edges: Places

    @classmethod
    def through(cls, corners: Places) -> "Outline":
        edges = corners[..., 1:] - corners[..., :-1]
        # A shape may be pinched to its centre, where an edge has no length.
        return cls(corners[..., :-1], edges, np.reciprocal(np.where(edges == 0, 1, edges)))

    def gaps_km(self, places: complex | Places) -> NDArray[np.float64]:
        """From each place to the nearest point of its run. Several places are a column."""
        offsets = places - self.corners
        shares = np.minimum(np.maximum((offsets * self.along_edges).real, 0), 1)
        gaps_km: NDArray[np.float64] = np.minimum.reduce(np.abs(offsets - shares * self.edges), axis=-1)
        return gaps_km
