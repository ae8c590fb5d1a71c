"""The user's sites file. One row that cannot be read refuses it all, so that no site is left out in silence."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tvws_rx import limits
from tvws_rx.delimited.columns import content
from tvws_rx.errors import InputError, in_short
from tvws_rx.fcc import values
from tvws_rx.lookups.points import outside_warning
from tvws_rx.manifest import InputSummary
from tvws_rx.model import StationReference
from tvws_rx.rules.channel_plan import is_tv_channel
from tvws_rx.rules.records import SiteRow
from tvws_rx.user_files.columns.coordinate_names import coordinate_score
from tvws_rx.user_files.columns.coordinates import CoordinateColumns
from tvws_rx.user_files.columns.names import only_column, quoted, words_of
from tvws_rx.user_files.formats.opening import open_table
from tvws_rx.user_files.tables import Request, Row, Table

_SOURCE_ID_NAMES = ["source facility id", "parent facility id"]
# For each column, the names that it goes by, the likeliest first. uid and parent_* are those of certified databases.
_NAMES = {
    "name": ["name", "site name", "uid", "site", "station", "call sign", "callsign"],
    "channel": ["channel", "receive channel", "input channel", "rx channel", "ch"],
    "source": [
        *("source", "source call sign", "source callsign", "source station", "parent callsign", "parent call sign"),
        *_SOURCE_ID_NAMES,
    ],
}
_LONGEST_NAME = 120
_ADVICE = "The columns are name, latitude, longitude, channel and source."
# "Latitude" and "Rx latitude" are equally the site's, and "parent_latitude" is never.
_PREFERRED_WORDS = [{"rx"}]
_SOURCE_WORDS = frozenset({"source", "parent"})
_CERTIFIED_NAMES = {"callsign", "receiver_latitude", "receiver_longitude", "channel_number"}


class SitesFile(NamedTuple):
    """The summary's layout says which columns were read."""

    rows: list[SiteRow]
    summary: InputSummary
    warnings: list[str]


def read_sites_file(path: Path) -> SitesFile:
    label = path.name
    request = Request(label, _header_score, limits.SITES_BYTES, limits.SITES_ROWS)
    table = open_table(path, request, f"has no header row that names its columns. {_ADVICE.removesuffix('.')}")
    if _CERTIFIED_NAMES.issubset(table.header):
        raise InputError(f"{label} is one of a certified database's lists. Give its folder as --certified instead.")
    columns = _Columns(table, label)
    rows, problems = [], []
    for row in table.rows():
        place = f"{label} {table.row_noun} {row.number}"
        try:
            rows.append(columns.read(row, place))
        except InputError as error:
            problems.append(f"{place}: {error}")
    if problems:
        raise InputError(in_short(problems))
    sha256 = hashlib.sha256(path.read_bytes()).hexdigest()
    summary = InputSummary(label, sha256, sha256, columns.reading(), len(rows), 0, required=False)
    return SitesFile(rows, summary, [f"{label}: {each}" for each in (*table.warnings, *columns.warnings())])


def _candidates(header: Sequence[str], names: Sequence[str]) -> list[int]:
    present = list(map(words_of, header))
    found = ([at for at, words in enumerate(present) if words == wanted] for wanted in map(words_of, names))
    return next(filter(None, found), [])


def _header_score(header: Sequence[str]) -> int:
    named, coordinates = sum(bool(_candidates(header, names)) for names in _NAMES.values()), coordinate_score(header)
    return named + coordinates if named + bool(coordinates) > 1 else 0


class _Columns:
    def __init__(self, table: Table, label: str) -> None:
        self._table, header = table, table.header
        self._coordinates = CoordinateColumns(table, label, _PREFERRED_WORDS, _SOURCE_WORDS)
        found = {name: only_column(header, _candidates(header, names), name, label) for name, names in _NAMES.items()}
        self._source_id_position = only_column(header, _candidates(header, _SOURCE_ID_NAMES), "source ID", label)
        self._positions = {name: position for name, position in found.items() if position is not None}
        # A misspelt column must not pass for a blank one, which would protect another channel or place.
        missing = [
            *(name for name in _NAMES if name not in self._positions),
            *([] if self._coordinates.positions else ["latitude and longitude"]),
        ]
        if missing:
            raise InputError(f"{label} has no column for the {' or the '.join(missing)}. {_ADVICE}")
        if self._source_id_position is not None:
            self._positions["source ID"] = self._source_id_position
        self._used = {*self._positions.values(), *self._coordinates.positions}
        self._coordinates.guard_whole_degrees(self._used)

    def reading(self) -> str:
        header = self._table.header
        named = (f"{name} is from {quoted(header, at)}" for name, at in self._positions.items())
        unused = ", ".join(quoted(header, at) for at in self._coordinates.unused(self._used))
        parts = [self._table.origin, *named, *self._coordinates.reading()]
        return "; ".join([*parts, f"not used: {unused}"] if unused else parts)

    def warnings(self) -> list[str]:
        of_sources = (at for at, name in enumerate(self._table.header) if words_of(name) & _SOURCE_WORDS)
        return self._coordinates.warnings({*self._used, *of_sources})

    def read(self, row: Row, place: str) -> SiteRow:
        row.check(self._used)
        name, channel, source = (values.text(content(row.cells[self._positions[each]])) or "" for each in _NAMES)
        if not 0 < len(name) <= _LONGEST_NAME:
            raise InputError(f"The name must have 1 to {_LONGEST_NAME} characters.")
        location = None if self._coordinates.are_blank(row.cells) else self._coordinates.read(row.cells)
        if location and (warning := outside_warning(location.latitude, location.longitude)):
            raise InputError(warning)
        number = values.or_none(values.whole_number, channel)
        if channel and not is_tv_channel(number):
            raise InputError(
                f"{channel[:40]!r} is no TV channel. Give the RF channel, not the virtual one: 2 to 36, or 38 to 51."
            )
        source_id = values.number_or_blank(source)
        call_sign = None if source_id else values.call_sign(source)
        if self._source_id_position is not None:
            source_id = values.number_or_blank(row.cells[self._source_id_position]) or source_id
        if not (channel or source or source_id):
            raise InputError("It has neither a channel nor a source.")
        named = StationReference(source_id, call_sign, number)
        return SiteRow(place, name, values.number_or_blank(name), location, named)
