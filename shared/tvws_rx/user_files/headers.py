"""Which of a user's columns is which, by the words in its name."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tvws_rx.errors import InputError
from tvws_rx.geo.typed_coordinates import Axis, read_angle, read_point
from tvws_rx.model import Point

_WORD = re.compile(r"(?:nad|wgs)\d\d|[a-z]+")
_DATUM = re.compile(r"(nad|wgs)[-_ ]*(?:19)?(\d\d)")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_AXIS_WORDS: dict[Axis, set[str]] = {
    "latitude": {"lat", "latitude", "lattitude", "latitud", "latdd"},
    "longitude": {"lon", "long", "lng", "longitude", "longtitude", "longitud", "londd", "longdd"},
}
_BOTH = {"coordinates", "coordinate", "coords", "latlon", "latlong", "latlng", "gps"}
_PARTS = [
    {"deg", "degrees", "d"},
    {"min", "minutes", "m", "mm"},
    {"sec", "seconds", "s", "ss"},
    {"dir", "direction", "hemisphere", "hem", "ns", "ew"},
]
_HEMISPHERES = {"w": "W", "west": "W", "s": "S", "south": "S"}
_FILLER = {"site", "tower", "gps", "rx", "receive", "dd", "dms", "dec", "decimal", "deg", "degrees", "in", "n", "e"}
_FILLER |= {"north", "east", "nad83", "wgs84", "nad27", *_HEMISPHERES}


def words_of(name: str) -> set[str]:
    return set(_WORD.findall(_DATUM.sub(r" \1\2", _CAMEL_HUMP.sub(" ", name).lower())))


def only_column(header: Sequence[str], candidates: Sequence[int], what: str, label: str) -> int | None:
    if len(candidates) > 1:
        names = " and ".join(repr(header[each]) for each in candidates)
        raise InputError(f"{label} has more than one column for the {what}: {names}. Rename all but one.")
    return next(iter(candidates), None)


def coordinate_score(header: Sequence[str]) -> int:
    """For choosing the header row and its separator. A title that only mentions coordinates does not count."""
    names = [words_of(each) for each in header]
    latitudes, longitudes = (_axis_candidates(names, axis) for axis in _AXIS_WORDS)
    return len(header) if (latitudes and longitudes) or _pair_candidates(names) else 0


class _AxisColumns(NamedTuple):
    """One column, or degrees, minutes, seconds and hemisphere in several."""

    axis: Axis
    positions: Sequence[int]
    hemisphere: str

    def read(self, cells: Sequence[str]) -> float:
        return read_angle(" ".join(cells[each] for each in self.positions).strip(), self.axis, self.hemisphere)


class CoordinateColumns:
    def __init__(self, header: Sequence[str], label: str) -> None:
        names = [words_of(each) for each in header]
        self._axes = [each for axis in _AXIS_WORDS if (each := _axis_columns(header, names, axis, label))]
        if len(self._axes) == len(_AXIS_WORDS):
            self.positions = [position for each in self._axes for position in each.positions]
        else:
            self._axes, self.positions = [], _pair_candidates(names)
            only_column(header, self.positions, "coordinates", label)
        if any("nad27" in names[each] for each in self.positions):
            raise InputError(f"{label} has NAD27 coordinates. Convert them to NAD83 or WGS84.")

    def are_blank(self, cells: Sequence[str]) -> bool:
        return not "".join(cells[each] for each in self.positions).strip()

    def read(self, cells: Sequence[str]) -> Point:
        if not self._axes:
            return read_point(cells[self.positions[0]])
        return Point(self._axes[0].read(cells), self._axes[1].read(cells))


def _axis_candidates(names: Sequence[set[str]], axis: Axis) -> list[int]:
    others = set().union(*(words for each, words in _AXIS_WORDS.items() if each != axis))
    named = [
        at for at, words in enumerate(names) if words & _AXIS_WORDS[axis] and not words & others and len(words) <= 4
    ]
    # A GIS writes X and Y.
    return named or [at for at, words in enumerate(names) if words == {"y" if axis == "latitude" else "x"}]


def _pair_candidates(names: Sequence[set[str]]) -> list[int]:
    known = _FILLER.union(_BOTH, *_AXIS_WORDS.values())
    return [
        at
        for at, words in enumerate(names)
        if len(names) > 1 and words <= known and (words & _BOTH or all(words & each for each in _AXIS_WORDS.values()))
    ]


def _axis_columns(header: Sequence[str], names: Sequence[set[str]], axis: Axis, label: str) -> _AxisColumns | None:
    candidates = _axis_candidates(names, axis)
    degrees, minutes, *rest = ([at for at in candidates if names[at] & part] for part in _PARTS)
    if degrees and minutes and degrees != minutes:
        parts = [only_column(header, each, axis, label) for each in (degrees, minutes, *rest)]
        return _AxisColumns(axis, [each for each in parts if each is not None], "")
    # "Latitude" wins over "parent_latitude".
    plain = [at for at in candidates if names[at] <= _FILLER | _AXIS_WORDS[axis]]
    position = only_column(header, plain or candidates, axis, label)
    if position is None:
        return None
    letters = {_HEMISPHERES.get(word) for word in names[position]} & {"S" if axis == "latitude" else "W"}
    either_way = names[position] & {"n", "e", "north", "east"}
    return _AxisColumns(
        axis, list(dict.fromkeys([position, *rest[1]])), "" if either_way else str(next(iter(letters), ""))
    )
