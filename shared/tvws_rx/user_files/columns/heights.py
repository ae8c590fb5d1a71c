"""An antenna's heights. Too low a height makes a channel look open, so a vague name is read high, or not at all."""

import re
from collections.abc import Collection, Sequence

from tvws_rx.errors import InputError
from tvws_rx.user_files.columns.measures import Device, Measure
from tvws_rx.user_files.columns.names import HEIGHT_WORDS, Words, words_of
from tvws_rx.user_files.columns.quantities import LENGTHS, NameTest, QuantityColumn, find_quantity

_FILLER = {"in", "of", "the", "max", "m", "metres", "ft"}
_ANTENNA = {"antenna", "rc", "tx", "radio", "device", "mount", "mounting", "ap", "sector"}
_TOWER = {"tower", "structure", "mast", "pole", "overall"}
_GROUND = {"ground", "terrain", "base"}
_ABOVE_GROUND = {"height", "agl"}
_ABOVE_SEA = {"elevation", "amsl"}
# Rounding and surveys leave this much between heights that should add up.
_SLACK_M = 5


def _named(*needed: set[str], allowed: Collection[str] = ()) -> NameTest:
    """A name must have a word from each set, and no other that could change its meaning."""
    known = _FILLER.union(allowed, *needed)
    return lambda words: words <= known and all(words & each for each in needed)


_IS_TOWER_HEIGHT = _named(_TOWER, _ABOVE_GROUND)
_HEIGHT_TESTS = [
    _named(_ANTENNA, _ABOVE_GROUND),
    _named(_ANTENNA, {"agl"}, allowed={"altitude", "elevation"}),
    _named(_ABOVE_GROUND),
    _IS_TOWER_HEIGHT,
    _named({"altitude", "elevation"}, {"agl"}),
]
_HAAT_TESTS = [_named({"haat"}, allowed={"height", *_ANTENNA})]
_PLAIN_GROUND_TESTS = [
    _named(_GROUND, {*_ABOVE_SEA, "altitude", "level"}, allowed={"height", "site", *_TOWER}),
    _named({"ground", "terrain"}, {"height", "m", "metres", "ft"}),
    _named({"site"}, _ABOVE_SEA, allowed={"height", "altitude"}),
]
# These may be the antenna's instead. Taken as the ground's, they can only raise it.
_VAGUE_GROUND_TESTS = [
    _named(_ABOVE_SEA, allowed={"height", *_TOWER}),
    _named({"altitude"}, {"amsl"}),
]
_ALTITUDE_TESTS = [_named(_ANTENNA, {"amsl"}, allowed={"height", "elevation", "altitude"})]
_HIGHER_HAAT = "Where a row's own height gives a greater HAAT than the option, that was used."


class Heights(Measure):
    what = "a height"
    advice = "If it is one, give it in a column or field named Antenna height, HAAT or Ground elevation, with m or ft."
    mention = re.compile(r"\d ?(ft|feet|foot|m|met(er|re)s?)\b|\b(AGL|AMSL|HAAT|height)\b", re.IGNORECASE)

    @staticmethod
    def looks_like(words: Words) -> bool:
        says_so = words & {*HEIGHT_WORDS, "ft", "metres", "tall"} or words - _FILLER in ({"z"}, {"h"})
        is_a_length = "m" in words and words & {*_ANTENNA, *_TOWER, *_GROUND}
        return bool(says_so or is_a_length) and not words & {"uncertainty", "accuracy"}

    def read(self, cells: Sequence[str], device: Device) -> None:
        defaults = self._defaults
        height_m, haat_m, ground_m = (self._given(each, cells) for each in (self._height, self._haat, self._ground))
        device.haat_m = _first(haat_m, defaults.haat_m)
        altitude_m = self._altitude.read(cells) if self._altitude else None
        if altitude_m is not None:
            if height_m is None and ground_m is None:
                height_m, ground_m = (
                    (defaults.height_m, None) if defaults.ground_m is None else (None, defaults.ground_m)
                )
            if height_m is not None or ground_m is not None or device.haat_m is None:
                height_m, ground_m = _completed(height_m, ground_m, altitude_m)
        device.height_m, device.ground_m = _first(height_m, defaults.height_m), _first(ground_m, defaults.ground_m)

    def reading(self) -> list[str]:
        defaults = self._defaults
        height_m, ground_m = (None, None) if self._altitude else (defaults.height_m, defaults.ground_m)
        return [
            *self._source("antenna height", self._height, height_m, "m"),
            *self._source("HAAT", self._haat, defaults.haat_m, "m"),
            *([_HIGHER_HAAT] if defaults.haat_m is not None and (self._height or self._altitude) else []),
            *self._source("ground elevation", self._ground, ground_m, "m"),
            *self._source("antenna's height above the sea", self._altitude, None, "m"),
        ]

    def warnings(self, used: Collection[int]) -> list[str]:
        doubts = [
            f"The column {each.name!r} names no unit, so metres were taken. If it is in feet, add (ft) to its name."
            for each in (self._height, self._haat, self._ground, self._altitude)
            if each and each.assumes_unit and any(cell[-1].isdigit() for cell in self._table.sample_of(each.position))
        ]
        doubts += [
            f"The column {each.name!r} has zeros, which were taken as heights. Leave an unknown one blank."
            for each in (self._height, self._haat, self._ground)
            if each and any(not cell.strip("0.,") for cell in self._table.sample_of(each.position))
        ]
        if self._height and _IS_TOWER_HEIGHT(words_of(self._height.name)):
            doubts.append(f"The antenna was taken to be at the top of {self._height.name!r}.")
        if self._ground and not any(test(words_of(self._ground.name)) for test in _PLAIN_GROUND_TESTS):
            advice = "If it is not that, the answers may be wrong. A column or field named Ground elevation settles it."
            doubts.append(f"The column {self._ground.name!r} was taken as the ground's height above the sea. {advice}")
        return [*doubts, *super().warnings(used)]

    def _find(self, label: str) -> list[QuantityColumn | None]:
        header = self._table.header
        # Beside an azimuth, a bare "Elevation" is the angle at which the antenna points.
        has_azimuth = any(words_of(name) & {"azimuth", "az", "bearing"} for name in header)
        ground_names = ["" if has_azimuth and words_of(name) == {"elevation"} else name for name in header]
        ground_tests = [*_PLAIN_GROUND_TESTS, *_VAGUE_GROUND_TESTS]
        self._height = find_quantity(header, "antenna height", LENGTHS, _HEIGHT_TESTS, label)
        self._haat = find_quantity(header, "HAAT", LENGTHS, _HAAT_TESTS, label)
        self._ground = find_quantity(ground_names, "ground elevation", LENGTHS, ground_tests, label)
        self._altitude = find_quantity(header, "antenna's height above the sea", LENGTHS, _ALTITUDE_TESTS, label)
        return [self._height, self._haat, self._ground, self._altitude]


def _first(given: float | None, default: float | None) -> float | None:
    return default if given is None else given


def _completed(height_m: float | None, ground_m: float | None, altitude_m: float) -> tuple[float, float]:
    """The antenna's height above the ground and the ground's above the sea, which add up to `altitude_m`."""
    if ground_m is None:
        if height_m is None:
            raise InputError("It has the antenna's height above the sea, but not above the ground, nor the ground's.")
        return height_m, round(altitude_m - height_m, 6)
    if height_m is None and altitude_m >= ground_m:
        return round(altitude_m - ground_m, 6), ground_m
    if height_m is None or altitude_m > ground_m + height_m + _SLACK_M:
        raise InputError(
            f"Its heights do not add up: the antenna is at {altitude_m:g} m and the ground {ground_m:g} m."
        )
    return height_m, ground_m
