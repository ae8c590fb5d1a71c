"""Each source transmitter's contour: the one of 15.712(a) if it can be computed, or else the FCC's published one."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from tvws_rx.geo.contour import RADIALS, Contour
from tvws_rx.geo.geodesic import distance_km
from tvws_rx.model import Point
from tvws_rx.progress import Advance
from tvws_rx.propagation import Floats, terrain
from tvws_rx.propagation.antenna import relative_field
from tvws_rx.propagation.contour import protected_radii_km
from tvws_rx.rules.filed_numbers import filed_number
from tvws_rx.rules.records import Patterns, Transmitter

# Wide enough for coordinates that differ by datum or rounding, too narrow to take another site's contour.
SAME_TOWER_KM = 2
# The most that the FCC has ever licensed is 37 dBk, and Denali is lower than this. Zero is how a blank is filed.
_MOST_ERP_KW, _HIGHEST_ANTENNA_M = 5012, 6500
_LAST_CHANNEL_EVER = 83
# A pattern is relative to its own peak. The FCC's TVStudy refuses one that stays below this.
_LOWEST_PEAK = 0.5


class Emission(NamedTuple):
    """All that a contour depends on, but for the terrain."""

    location: Point
    channel: int
    erp_kw: float
    antenna_amsl_m: float
    relative_field: Floats


class Terrain(NamedTuple):
    """Each tile that was asked for is in one or the other. A fault reads on from the tile's name."""

    tiles: Mapping[terrain.TileIndex, terrain.Tile]
    faults: Mapping[terrain.TileIndex, str]


class Contours:
    """`not_computed` says why, for each transmitter that `compute` could give none."""

    def __init__(self) -> None:
        self.known: dict[Transmitter, Contour] = {}
        self.not_computed: dict[Transmitter, str] = {}

    def emissions(self, transmitters: Collection[Transmitter], patterns: Patterns) -> dict[Transmitter, Emission]:
        """Of those whose filed numbers are possible."""
        found = {}
        for transmitter in transmitters:
            try:
                found[transmitter] = _emission(transmitter, patterns)
            except ValueError as error:
                self.not_computed[transmitter] = str(error)
        return found

    def compute(self, emissions: Mapping[Transmitter, Emission], ground: Terrain, advance: Advance) -> None:
        @cache  # Many stations share a tower.
        def mean_ground_m(place: Point) -> Floats:
            return terrain.mean_ground_m(place.latitude, place.longitude, ground.tiles)

        for transmitter, (location, channel, erp_kw, antenna_amsl_m, field) in emissions.items():
            if np.isnan(ground_m := mean_ground_m(location)).any():
                self.not_computed[transmitter] = _terrain_fault(location, ground)
            else:
                radii_km = protected_radii_km(channel, transmitter.analog, erp_kw, field, antenna_amsl_m, ground_m)
                self.known[transmitter] = Contour.computed(location, radii_km)
            advance(1)

    def fill_in(self, transmitters: Collection[Transmitter], published: Mapping[str, Sequence[Contour]]) -> None:
        """A distributed system has a contour for each site. They are told apart by place, as site numbers differ."""
        for transmitter in transmitters:
            if location := transmitter.location:
                # Its own application comes before any that only stands in for it.
                found = (_centred_on(location, published.get(key, ())) for key in transmitter.application_ids)
                if contour := next(filter(None, found), None):
                    self.known[transmitter] = contour


def _centred_on(location: Point, contours: Sequence[Contour]) -> Contour | None:
    nearest = min(contours, key=lambda each: distance_km(each.centre, location), default=None)
    return nearest if nearest and distance_km(nearest.centre, location) <= SAME_TOWER_KM else None


def tiles_needed(emissions: Collection[Emission]) -> set[terrain.TileIndex]:
    places = {each.location for each in emissions}
    return {index for place in places for index in terrain.tiles_under(place.latitude, place.longitude)}


def _emission(transmitter: Transmitter, patterns: Patterns) -> Emission:
    antenna, channel = transmitter.antenna, transmitter.channel
    if transmitter.location is None or channel is None or not 2 <= channel <= _LAST_CHANNEL_EVER:
        raise ValueError("its channel is unknown or impossible")
    erp_kw = _above_zero("power in kW", antenna.erp_kw, _MOST_ERP_KW)
    antenna_amsl_m = _above_zero("height above sea level in metres", antenna.above_sea_m, _HIGHEST_ANTENNA_M)
    if points := patterns.get(antenna.pattern_id):
        field = _field_of(points, antenna.rotation_deg)
    elif antenna.directional:
        # Taking it as round would shorten arcs.
        raise ValueError("its antenna is directional, and its pattern is not on file")
    else:
        field = np.ones(RADIALS)
    return Emission(transmitter.location, channel, erp_kw, antenna_amsl_m, field)


def _above_zero(what: str, filed: str, most: float) -> float:
    value = filed_number(filed)
    if value is None or not 0 < value <= most:
        raise ValueError(f"its {what} is {_as_filed(filed)}")
    return value


def _field_of(points: Sequence[tuple[str, str]], rotation: str) -> Floats:
    rotation_deg = filed_number(rotation, if_blank=0)
    if rotation_deg is None or abs(rotation_deg) > 360:
        raise ValueError(f"its antenna's rotation is {_as_filed(rotation)}")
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
    return relative_field(np.array(list(fields)), np.array(list(fields.values())), rotation_deg)


def _as_filed(field: str) -> str:
    return f"filed as {field.strip()[:20]!r}, which is impossible or ambiguous" if field.strip() else "not on file"


def _terrain_fault(place: Point, ground: Terrain) -> str:
    for index in terrain.tiles_under(place.latitude, place.longitude):
        if fault := ground.faults.get(index):
            return f"terrain tile {terrain.tile_name(index)} {fault}"
    return "a terrain tile has impossible heights near it"
