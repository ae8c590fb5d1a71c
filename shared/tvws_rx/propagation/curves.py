"""How far a signal reaches: the curves of 47 CFR 73.699."""

from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from tvws_rx.propagation import Floats
from tvws_rx.propagation.akima import cross_sections, hermite_weights
from tvws_rx.propagation.curve_values import HEIGHTS_FT, TENTHS_DBU

TimePercent = Literal[10, 50, 90]

_KM_PER_MILE, _M_PER_FT = 1.609344, 0.3048
_LOWEST_M, _HIGHEST_M = 30, 1600
_FREE_SPACE_KM, _FREE_SPACE_DBU_AT_1_KM = 1.5, 106.92
# Nearer than this, the field does not vary with time.
_STEADY_KM = 15
_STEP_KM = 0.5


def band_of(channel: int) -> int:
    """The first channel of its band: low VHF, high VHF or UHF."""
    return 2 if channel < 7 else 7 if channel < 14 else 14


def reach_km(channel: int, time_percent: TimePercent, erp_kw: Floats, haat_m: Floats, field_dbu: float) -> Floats:
    """For each power and height, where F(50, time_percent) falls to `field_dbu`."""
    steps_km, heights_m, cubics = _curves(band_of(channel), time_percent)
    wanted_dbu = field_dbu - 10 * np.log10(erp_kw)
    cell, weights = hermite_weights(heights_m, np.clip(haat_m, _LOWEST_M, _HIGHEST_M))
    first_row, weights = cell * len(steps_km), weights.T.copy()

    def field_at(step: NDArray[np.intp]) -> Floats:
        field: Floats = np.einsum("ij,ij->i", cubics.take(first_row + step, axis=0), weights)
        return field

    # By halves, find the last step at which the field is still above the level.
    near, last = np.zeros_like(cell), len(steps_km) - 2
    for power in reversed(range(last.bit_length())):
        further = np.minimum(near + 2**power, last)
        near = np.where(field_at(further) > wanted_dbu, further, near)
    near_dbu, far_dbu = field_at(near), field_at(near + 1)
    on_curve_km = steps_km[near] + _STEP_KM * np.minimum(1, (near_dbu - wanted_dbu) / (near_dbu - far_dbu))
    free_space_km = np.minimum(_FREE_SPACE_KM, 10 ** ((_FREE_SPACE_DBU_AT_1_KM - wanted_dbu) / 20))
    reach_km: Floats = np.where(near_dbu < wanted_dbu, free_space_km, on_curve_km)
    return reach_km


@cache
def _curves(band: int, time_percent: TimePercent) -> tuple[Floats, Floats, Floats]:
    """Steps of distance, heights, and for each cell of height and then each step, the field's cubic in height."""
    steps_km = np.arange(_FREE_SPACE_KM, (500 if time_percent == 10 else 300) + _STEP_KM, _STEP_KM, dtype=float)
    (heights_m, median), (_, rare) = _tabulated(band, 50, steps_km), _tabulated(band, 10, steps_km)
    rare = np.where(steps_km[:, np.newaxis] < _STEADY_KM, median, rare)
    values, slopes = {10: rare, 50: median, 90: 2 * median - rare}[time_percent]
    cubics = np.array([values[:, :-1], values[:, 1:], slopes[:, :-1], slopes[:, 1:]])
    return steps_km, heights_m, cubics.T.reshape(-1, 4).copy()


def _tabulated(band: int, time_percent: int, steps_km: Floats) -> tuple[Floats, Floats]:
    rows = np.array(TENTHS_DBU[band, time_percent].split(), float).reshape(-1, 1 + len(HEIGHTS_FT))
    return cross_sections(rows[:, 0] * _KM_PER_MILE, np.array(HEIGHTS_FT) * _M_PER_FT, rows[:, 1:] / 10, steps_km)
