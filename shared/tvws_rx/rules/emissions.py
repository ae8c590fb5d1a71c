"""What a transmitter radiates, from its filed numbers, and the contour that follows."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from tvws_rx.geo.radials import RADIALS
from tvws_rx.model import Point
from tvws_rx.propagation import Floats, terrain
from tvws_rx.propagation.antenna import relative_field
from tvws_rx.propagation.contour import protected_radii_km
from tvws_rx.propagation.curves import band_of
from tvws_rx.rules.filed_numbers import filed_number
from tvws_rx.rules.records import Antenna, Patterns

# The most that the FCC has ever licensed is 37 dBk, and Denali is lower than this. Zero is how a blank is filed.
_MOST_ERP_KW, _HIGHEST_ANTENNA_M = 5012, 6500
# A pattern is relative to its own peak. The FCC's TVStudy refuses one that stays below this.
_LOWEST_PEAK = 0.5
ROUND = np.ones(RADIALS)


class Emission(NamedTuple):
    """All that a contour depends on, but for the terrain. `flat_haat_m` is for radials whose ground is unknown."""

    location: Point
    channel: int
    analog: bool
    erp_kw: float
    antenna_amsl_m: float
    relative_field: Floats
    flat_haat_m: float = math.nan


class FiledAntennas:
    """Each method raises a ValueError that says what is impossible about the filed value."""

    def __init__(self, patterns: Patterns) -> None:
        self._patterns = patterns
        # Many stations have the same model of antenna.
        self._points = cache(lambda pattern_id: _checked_points(patterns[pattern_id]))

    @staticmethod
    def erp_kw(antenna: Antenna) -> float:
        return _above_zero("power in kW", antenna.erp_kw, _MOST_ERP_KW)

    @staticmethod
    def above_sea_m(antenna: Antenna) -> float:
        return _above_zero("height above sea level in metres", antenna.above_sea_m, _HIGHEST_ANTENNA_M)

    def relative_field(self, antenna: Antenna) -> Floats:
        if not self._patterns.get(antenna.pattern_id):
            if antenna.directional:
                raise ValueError("its antenna is directional, and its pattern is not on file")
            return ROUND
        rotation_deg = filed_number(antenna.rotation_deg, if_blank=0)
        if rotation_deg is None or abs(rotation_deg) > 360:
            raise ValueError(f"its antenna's rotation is {_as_filed(antenna.rotation_deg)}")
        return relative_field(*self._points(antenna.pattern_id), rotation_deg)


def radii_km(
    emissions: Sequence[Emission], tiles: Mapping[terrain.TileIndex, terrain.Tile]
) -> Iterator[tuple[Floats, bool]]:
    """Each one's contour, and whether the ground was known all round. With no height for a radial, it is all NaN."""
    places = list(dict.fromkeys(each.location for each in emissions))
    ground_m = dict(zip(places, terrain.mean_ground_m(places, tiles), strict=True))
    haat_m = np.array([each.antenna_amsl_m - ground_m[each.location] for each in emissions]).reshape(-1, RADIALS)
    is_unknown = np.isnan(haat_m)
    haat_m = np.where(is_unknown, np.array([each.flat_haat_m for each in emissions])[:, np.newaxis], haat_m)
    by_curve = defaultdict(list)
    for row in np.flatnonzero(~np.isnan(haat_m).any(axis=1)).tolist():
        by_curve[band_of(emissions[row].channel), emissions[row].analog].append(row)
    found = np.full_like(haat_m, np.nan)
    for (band, analog), rows in by_curve.items():
        erp_kw = np.array([emissions[row].erp_kw * emissions[row].relative_field ** 2 for row in rows])
        found[rows] = protected_radii_km(band, analog, erp_kw, haat_m[rows])
    return zip(found, (~is_unknown.any(axis=1)).tolist(), strict=True)


def _above_zero(what: str, filed: str, most: float) -> float:
    value = filed_number(filed)
    if value is None or not 0 < value <= most:
        raise ValueError(f"its {what} is {_as_filed(filed)}")
    return value


def _checked_points(points: Sequence[tuple[str, str]]) -> tuple[Floats, Floats]:
    fields: dict[float, float] = {}
    for azimuth, value in sorted(points):
        azimuth_deg, field = filed_number(azimuth), filed_number(value)
        if azimuth_deg is None or not 0 <= azimuth_deg <= 360:
            raise ValueError(f"an azimuth of its antenna pattern is {_as_filed(azimuth)}")
        if field is None or not 0 <= field <= 1:
            raise ValueError(f"its antenna pattern has {value.strip()[:20]!r}, which is not from 0 to 1")
        if fields.setdefault(azimuth_deg, field) != field:
            raise ValueError(f"its antenna pattern has two values at {azimuth_deg:g} degrees")
    if 0 in fields:
        fields.pop(360, None)
    if len(fields) < 2 or not any(fields.values()):
        raise ValueError("its antenna pattern has only one point, or only zeros")
    if (peak := max(fields.values())) < _LOWEST_PEAK:
        raise ValueError(f"its antenna pattern peaks at {peak:g}, and should at 1")
    return np.array(list(fields)), np.array(list(fields.values()))


def _as_filed(field: str) -> str:
    return f"filed as {field.strip()[:20]!r}, which is impossible or ambiguous" if field.strip() else "not on file"
