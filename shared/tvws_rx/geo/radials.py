"""Shapes that are a radius on each of 360 bearings, on a flat map that keeps distances and bearings from their centre.

A place on that map is a complex number of kilometres, with north real and east imaginary.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

RADIALS = 360
# Clockwise from true north.
BEARINGS_DEG = np.arange(float(RADIALS))
_DIRECTIONS = np.exp(1j * np.radians(BEARINGS_DEG))
_NEXT = np.roll(np.arange(RADIALS), -1)

Places = NDArray[np.complex128]


class Outline(NamedTuple):
    """One shape, or a row for each of several. Edge n runs from corner n to the next."""

    corners: Places
    edges: Places
    along_edges: Places

    @classmethod
    def of(cls, radii_km: NDArray[np.float64]) -> "Outline":
        corners = radii_km * _DIRECTIONS
        edges = corners.take(_NEXT, axis=-1) - corners
        # A shape may be pinched to its centre, where an edge has no length.
        return cls(corners, edges, edges.conj() * (1 / np.maximum(edges.real**2 + edges.imag**2, 1e-12)))

    def gaps_km(self, places: complex | Places) -> NDArray[np.float64]:
        """From each place to its shape's nearest point. Several places are a column."""
        offsets = places - self.corners
        shares = np.minimum(np.maximum((offsets * self.along_edges).real, 0), 1)
        gaps_km: NDArray[np.float64] = np.abs(offsets - shares * self.edges).min(axis=-1)
        return gaps_km
