"""Works out from a file's first lines how it is delimited, whether it has a header, and how wide it is."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Sequence

from msgspec import Struct

from tvws_rx.delimited.splitting import is_filler, strip_terminator

_DELIMITER_NAMES = {"|": "pipe-delimited", "\t": "TSV", ",": "CSV", ";": "semicolon CSV"}
_HEADER_SEARCH_LINES = 30
_LEAST_KNOWN_NAMES = 2


class Dialect(Struct, frozen=True):
    delimiter: str
    terminated: bool
    quoted: bool
    width: int
    header: list[str] | None = None
    lines_before_data: int = 0

    @property
    def remark(self) -> str:
        return "" if self.terminated else f" ({_DELIMITER_NAMES[self.delimiter]})"


def sniff(lines: Sequence[str], column_names: Collection[str]) -> Dialect:
    """A header is a line with known column names. Whatever stands above it is a title."""
    data = [line for line in lines if not is_filler(line)]
    terminated = any(line.count("|") > 2 and strip_terminator(line) is not None for line in data)
    delimiters = ["|"] if terminated else list(_DELIMITER_NAMES)

    for number, line in enumerate(lines[:_HEADER_SEARCH_LINES], 1):
        for delimiter in delimiters:
            quoted = delimiter != "|" or (not terminated and line.startswith('"'))
            names = [column_name(field) for field in _split(line, delimiter, quoted)]
            if len(set(names).intersection(column_names)) >= _LEAST_KNOWN_NAMES:
                return Dialect(delimiter, terminated, quoted, len(names), names, number)

    if terminated:
        return Dialect("|", True, False, _usual(_terminated_widths(data)))
    widths = {each: _usual([len(_split(line, each, each != "|")) for line in data]) for each in delimiters}
    delimiter = max(widths, key=lambda each: widths[each])
    return Dialect(delimiter, False, delimiter != "|", widths[delimiter])


def runs_records_together(lines: Sequence[str]) -> bool:
    """A file of one line that is several records would otherwise pass as one record with added columns."""
    data = [line for line in lines if not is_filler(line)]
    widths = [record.count("|") for record in data[0].split("|^|")[:-1]] if len(data) == 1 else []
    return len(widths) > 1 and widths[0] == widths[1]


def column_name(field: str) -> str:
    return re.sub(r"[\s-]+", "_", field.strip(' \t"#\xa0\ufeff').lower())


def _split(line: str, delimiter: str, quoted: bool) -> list[str]:
    if not quoted:
        return (strip_terminator(line) or line).split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _terminated_widths(lines: Sequence[str]) -> list[int]:
    widths, carried = [], 0
    for line in lines:
        body = strip_terminator(line)
        if body is None:
            carried += line.count("|")
        else:
            widths.append(carried + body.count("|") + 1)
            carried = 0
    return widths


def _usual(widths: Sequence[int]) -> int:
    """The commonest. A tie goes to the narrower, as a stray delimiter widens a row, unless that is far too narrow."""
    counts = Counter(widths)
    widest = max(counts, default=0)
    return max(counts, key=lambda width: (counts[width], width >= widest - 3, -width), default=0)
