"""Works out from a file's first lines how it is delimited, whether it has a header, and how wide it is."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import filterfalse, islice

from msgspec import Struct
from msgspec.structs import replace

from tvws_rx.delimited.splitting import is_filler, strip_terminator

_DELIMITER_NAMES = {"|": "pipe-delimited", "\t": "TSV", ",": "CSV", ";": "semicolon CSV"}
SAMPLE_ROWS = 200
_HEADER_SEARCH_LINES = 30
_LEAST_KNOWN_NAMES = 2
_MOST_TITLE_PARTS = 3
_RULE_LINE = re.compile(r'[-=_*#~+|:,;^"\s]+')
_SEPARATOR_LINE = re.compile(r'"?sep=', re.IGNORECASE)


class Dialect(Struct, frozen=True):
    delimiter: str
    terminated: bool
    quoted: bool
    width: int
    header: list[str] | None = None
    lines_before_data: int = 0

    def split(self, line: str) -> list[str]:
        return split_line(line, self.delimiter, self.quoted)

    @property
    def remark(self) -> str:
        return "" if self.terminated else f" ({_DELIMITER_NAMES[self.delimiter]})"


def sniff(lines: Sequence[str], column_names: Collection[str]) -> Dialect:
    """A header is a line with known column names. Whatever stands above it is a title."""
    data = list(islice(filterfalse(is_filler, lines), SAMPLE_ROWS))
    # With every field in quotes it is CSV, and any terminator is only two more columns.
    pipes_quoted = 2 * sum(line.lstrip().startswith('"') and '"|' in line for line in data) > len(data)
    terminated = not pipes_quoted and any(line.count("|") > 2 and strip_terminator(line) is not None for line in data)
    delimiters = ["|"] if terminated else list(_DELIMITER_NAMES)

    for number, line in enumerate(lines[:_HEADER_SEARCH_LINES], 1):
        for delimiter in delimiters:
            quoted = delimiter != "|" or pipes_quoted or (not terminated and line.startswith('"'))
            names = [column_name(field) for field in split_line(line, delimiter, quoted)]
            if len(set(names).intersection(column_names)) >= _LEAST_KNOWN_NAMES:
                underlined = any(map(is_rule_line, lines[number : number + 1]))
                return Dialect(delimiter, terminated, quoted, len(names), names, number + underlined)

    data = [line for line in data if not is_rule_line(line)]
    if terminated:
        dialect = Dialect("|", True, False, _usual(_terminated_widths(data)))
    else:
        dialects = [Dialect(each, False, each != "|" or pipes_quoted, 0) for each in delimiters]
        dialects = [replace(each, width=_usual([len(each.split(line)) for line in data])) for each in dialects]
        dialect = max(dialects, key=lambda each: each.width)
    return replace(dialect, lines_before_data=_title_lines(lines, dialect))


def is_rule_line(line: str) -> bool:
    return bool(_RULE_LINE.fullmatch(line) and re.search(r"[-=_*#~]{3}", line))


def _title_lines(lines: Sequence[str], dialect: Dialect) -> int:
    """Above a table with no header: lines of a few words, if a whole record follows them."""
    most_parts = max(1, min(_MOST_TITLE_PARTS, dialect.width // 3))
    for number, line in enumerate(lines[:_HEADER_SEARCH_LINES]):
        fields = dialect.split(line)
        is_title = sum(bool(field.strip()) for field in fields) <= most_parts and strip_terminator(line) is None
        if not (is_title or is_rule_line(line) or _SEPARATOR_LINE.match(line)):
            return number if len(fields) >= dialect.width or not dialect.terminated else 0
    return 0


def runs_records_together(lines: Sequence[str]) -> bool:
    """A file of one line that is several records would otherwise pass as one record with added columns."""
    data = list(islice(filterfalse(is_filler, lines), 2))
    widths = [record.count("|") for record in data[0].split("|^|")[:-1]] if len(data) == 1 else []
    return len(widths) > 1 and widths[0] == widths[1]


def column_name(field: str) -> str:
    return "_".join(field.strip(' \t"#\xa0\ufeff').lower().replace("-", " ").split())


def split_line(line: str, delimiter: str, quoted: bool) -> list[str]:
    if not quoted:
        return (strip_terminator(line) or line).split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except (csv.Error, ValueError):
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
