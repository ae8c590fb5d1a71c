"""Akima's bivariate interpolation (Communications of the ACM 17, 1974), by which the FCC reads its curves.

SciPy has only the one-dimensional method, which gives other values when it is applied twice.
"""

import numpy as np
from numpy.typing import NDArray

from tvws_rx.propagation import Floats

_FLAT = 1e-7


def cross_sections(x: Floats, y: Floats, z: Floats, at_x: Floats) -> tuple[Floats, Floats]:
    """The surface through `z[x, y]`, cut at each `at_x`: knots in y, and its values and slopes at them."""
    chords_x, chords_y = _chords(x, z), _chords(y, z.T)
    weight_x, weight_y = _weight_of_next(chords_x), _weight_of_next(chords_y)
    slope_x, slope_y = _blend(chords_x[1:-1], weight_x), _blend(chords_y[1:-1], weight_y).T
    twists = _chords(y, chords_x[1:-1].T)[1:-1].T
    below, above = _blend(twists[:, :-1], weight_x), _blend(twists[:, 1:], weight_x)
    twist = below + weight_y.T * (above - below)

    x, (z, slope_x, slope_y, twist) = _widened(x, np.array([z, slope_x, slope_y, twist]))
    y, turned = _widened(y, np.array([z.T, slope_y.T, slope_x.T, twist.T]))
    z, slope_y, slope_x, twist = turned.transpose(0, 2, 1)
    cell, weights = hermite_weights(x, at_x)

    def along_x(values: Floats, slopes: Floats) -> Floats:
        ends = np.array([values[cell], values[cell + 1], slopes[cell], slopes[cell + 1]])
        cut: Floats = (weights[:, :, np.newaxis] * ends).sum(axis=0)
        return cut

    return y, np.array([along_x(z, slope_x), along_x(slope_y, twist)])


def hermite_weights(knots: Floats, at: Floats) -> tuple[NDArray[np.intp], Floats]:
    """Each point's cell, and the weights of that cell's two values and two slopes."""
    cell = np.clip(np.searchsorted(knots, at) - 1, 0, len(knots) - 2)
    width = np.diff(knots)[cell]
    share = (at - knots[cell]) / width
    rest = 1 - share
    of_end = share * share * (3 - 2 * share)
    return cell, np.array([1 - of_end, of_end, width * share * rest * rest, -width * share * share * rest])


def _widened(knots: Floats, surface: Floats) -> tuple[Floats, Floats]:
    """With one more row at each end, which is how the method reaches a little past its table.

    `surface` is the values, their slopes along the knots, their slopes across, and their twists.
    """
    chords, widths = _chords(knots, surface[0]), np.diff(knots)
    ends = []
    for end, inner, step in ((0, 1, -widths[1]), (-1, -2, widths[-2])):
        row = 2 * surface[:, end] - surface[:, inner]
        row[0], row[1] = surface[0, end] + chords[inner] * step, (chords[end] + chords[inner]) / 2
        ends.append(row[:, np.newaxis])
    wider = np.hstack([knots[0] - widths[1], knots, knots[-1] + widths[-2]])
    return wider, np.concatenate([ends[0], surface, ends[1]], axis=1)


def _chords(knots: Floats, z: Floats) -> Floats:
    """Slopes between rows, carried on in a straight line for two more at each end."""
    slopes = np.diff(z, axis=0) / np.diff(knots)[:, np.newaxis]
    for _ in range(2):
        slopes = np.vstack([2 * slopes[0] - slopes[1], slopes, 2 * slopes[-1] - slopes[-2]])
    return slopes


def _weight_of_next(chords: Floats) -> Floats:
    """At each knot, the chord on the straighter side counts for more."""
    bends = np.abs(np.diff(chords, axis=0))
    before, both = bends[:-2], bends[:-2] + bends[2:]
    return np.where(both < _FLAT, 0.5, before / np.maximum(both, _FLAT))


def _blend(chords: Floats, weight_of_next: Floats) -> Floats:
    return chords[:-1] + weight_of_next * (chords[1:] - chords[:-1])
