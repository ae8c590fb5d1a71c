"""A list as a person saves it: CSV with any separator, or an xlsx workbook, perhaps with a title above the header."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from tvws_rx import limits
from tvws_rx.delimited.dialect import split_line
from tvws_rx.delimited.files import CHUNK_BYTES, named_errors
from tvws_rx.delimited.text import Lines
from tvws_rx.errors import InputError

HEADER_SEARCH_ROWS = 50
_SEPARATORS = ",;\t|~: "
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_DECIMAL = re.compile(r"\d[.,]\d|\d°")

# How well a row would do as the header. Zero is not at all.
HeaderScore = Callable[[Sequence[str]], int]


class SheetRow(NamedTuple):
    """`fault` says why its cells may not be under their headers."""

    line: int
    cells: list[str]
    fault: str | None = None


class Sheet(NamedTuple):
    """Blank rows are left out. `most_rows` is for a progress bar."""

    header: list[str]
    rows: Iterator[SheetRow]
    most_rows: int | None


class SheetLimits(NamedTuple):
    size_bytes: int
    rows: int

    def check_rows(self, count: int, label: str) -> None:
        if count > self.rows + HEADER_SEARCH_ROWS:
            raise InputError(f"{label} has too many rows. The limit is {self.rows:,}.")


def open_sheet(
    path: Path, label: str, score: HeaderScore, sizes: SheetLimits, encoding: str | None = None
) -> Sheet | None:
    """None if no row near the top is a header."""
    with named_errors(label), path.open("rb") as file:
        content = file.read(sizes.size_bytes + 1)
    if len(content) > sizes.size_bytes:
        raise InputError(f"{label} is too large. The limit is {limits.in_mib(sizes.size_bytes)}.")
    if content.startswith(_OLD_EXCEL):
        raise InputError(f"{label} is an old or password-protected workbook. Save it as xlsx or CSV.")
    if content.startswith(b"PK\x03\x04"):
        from tvws_rx.user_files.workbooks import open_workbook  # openpyxl is slow to import.

        return open_workbook(content, label, score, sizes)
    lines = _lines_of(content, label, sizes, encoding)
    declared = _SEPARATOR_LINE.match(lines[0]) if lines else None
    for number, line in enumerate(lines[:HEADER_SEARCH_ROWS], 1):
        splits = [(each, split_line(line, each, quoted=True)) for each in (declared[1] if declared else _SEPARATORS)]
        # Words in a title would pass for a header that has spaces between its names.
        splits = [
            each for each in splits if each[0] != " " or not re.search(r"[,;\t|]", "".join(lines[number : number + 2]))
        ]
        separator, header = max(splits, key=lambda each: score(each[1]), default=("", []))
        if score(header):
            return Sheet(header, _rows(lines, number, separator, len(header)), len(lines) - number)
    return None


def fitted(line: int, cells: list[str], width: int) -> SheetRow:
    """Spreadsheets add and drop empty cells at the end of a row."""
    if "".join(cells[width:]).strip():
        fault = f"It has {len(cells)} cells, and the header has {width}. Quote any cell that holds the separator."
        return SheetRow(line, [*cells[: width - 1], " ".join(cells[width - 1 :])], fault)
    return SheetRow(line, cells[:width] + [""] * (width - len(cells)))


def _lines_of(content: bytes, label: str, sizes: SheetLimits, encoding: str | None) -> list[str]:
    if encoding:
        try:
            content = content.decode(encoding).encode()
        except (LookupError, UnicodeError) as error:
            raise InputError(f"{label} cannot be read as {encoding}: {error}.") from error
    lines: list[str] = []
    for passage in Lines(
        (content[at : at + CHUNK_BYTES] for at in range(0, len(content), CHUNK_BYTES)), label
    ).passages():
        lines += passage.split("\n")
        sizes.check_rows(len(lines), label)
    return lines


def _rows(lines: Sequence[str], start: int, separator: str, width: int) -> Iterator[SheetRow]:
    """A quote that is never closed spoils its own line, and none of those after it."""
    while start < len(lines):
        # A cell has few lines, and the bound keeps many stray quotes from each reading to the end of the file.
        ahead = (lines[at] + "\n" for at in range(start, min(len(lines), start + HEADER_SEARCH_ROWS)))
        reader = csv.reader(ahead, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            cells: list[str] | None = next(reader)
        except csv.Error:
            cells = None
        if cells is None or (reader.line_num > 1 and any(_holds_a_row(each, separator, width) for each in cells)):
            row = fitted(start + 1, lines[start].split(separator), width)
            yield row._replace(fault="A quote in it opens a cell that does not end properly.")
            start += 1
        else:
            if "".join(cells).strip(" \t\xa0-=_"):
                yield fitted(start + 1, cells, width)
            start += reader.line_num


def _holds_a_row(cell: str, separator: str, width: int) -> bool:
    return "\n" in cell and cell.count(separator) >= width - 1 and len(_DECIMAL.findall(cell)) > 1
