"""Lines to records of fields: the `|...|^|` form of a database dump, and tables saved from a spreadsheet."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator

from tvws_rx import limits
from tvws_rx.delimited.blocks import Block, Record, Records, RegularLines
from tvws_rx.delimited.text import record_too_long
from tvws_rx.errors import InputError

NumberedLines = Iterable[tuple[int, str]]

_TERMINATOR = re.compile(r"\|[ \t]*\^[ \t]*\|?\s*$")
_HTML_LINE = re.compile(r"\s*<[!/?A-Za-z][^|]*$")
_LAYOUT_TAGS = r"(?:\s*</?(?:br|p|pre|hr|div|body|html)\b[^>|]{0,80}>)+"
_TAGS_ROUND_A_RECORD = re.compile(rf"^{_LAYOUT_TAGS}(?=.*\|)|(?<=\|\^\|){_LAYOUT_TAGS}\s*$", re.IGNORECASE)


def without_layout_tags(passage: str) -> str:
    """The scripts that write some dumps leave a `<br />` on the same line as a record."""
    if "<" not in passage:
        return passage
    return "\n".join(_TAGS_ROUND_A_RECORD.sub("", line) if "<" in line else line for line in passage.split("\n"))


def strip_terminator(line: str) -> str | None:
    """The line without its `|^|`, or None if it has none."""
    found = _TERMINATOR.search(line, max(0, len(line.rstrip()) - 64))
    return line[: found.start()] if found else None


def is_filler(line: str) -> bool:
    """Blank lines and stray HTML, which hold no data."""
    return not line.strip(" \t\0\x1a\xa0\ufeff") or _HTML_LINE.match(line) is not None


class TerminatedSplitter:
    """Fields are never quoted and may hold line breaks, so only `|^|` and the expected width show where records end."""

    def __init__(self, label: str, width: int, on_joined_start: Callable[[int], None] | None) -> None:
        """`on_joined_start` is for tables whose first column is free text. In others, a line with no `|` is junk."""
        self._label, self._width, self._on_joined_start = label, width, on_joined_start
        self._pending: list[str] = []
        self._pending_chars = 0
        self._first_line = 0

    def blocks(self, passages: Iterable[str], first_line: int, file_ended: Callable[[], bool]) -> Iterator[Block]:
        pending = self._pending
        for passage in passages:
            numbers = range(first_line, first_line + passage.count("\n") + 1)
            first_line = numbers.stop
            if not pending and (regular := RegularLines.of(numbers, passage, self._width)):
                yield regular
            else:
                yield Records(
                    [
                        record
                        for numbered in enumerate(passage.split("\n"), numbers.start)
                        for record in self._take(*numbered)
                    ]
                )
        if pending and not file_ended() and strip_terminator(pending[-1]) is None:
            raise InputError(f"{self._label} is truncated: it stops inside the record at line {self._first_line}.")
        yield Records(list(self._flush()))

    def _take(self, number: int, line: str) -> Iterator[Record]:
        if not self._pending and line.endswith("|^|") and len(fields := line[:-3].split("|")) >= self._width:
            yield number, fields
            return
        if is_filler(line) and (not self._pending or self._is_closed()):
            return
        terminated = strip_terminator(line) is not None
        if self._pending and not self._continues(line, terminated):
            yield from self._flush()
        if not self._pending:
            self._first_line = number
        self._pending.append(line)
        self._pending_chars += len(line) + 1
        if self._pending_chars > limits.RECORD_CHARS:
            raise record_too_long(self._label, self._first_line)
        if terminated and len(self._fields(self._pending)) >= self._width:
            if "|" not in self._pending[0] and self._on_joined_start:
                self._on_joined_start(self._first_line)
            yield from self._flush()
        elif len(self._pending) == 1 and "|" not in line and not self._on_joined_start:
            yield from self._flush()

    def _continues(self, line: str, terminated: bool) -> bool:
        if self._is_closed():
            # A short record that seems finished may only have had `^` as data before a line break.
            return terminated and len(self._fields([*self._pending, line])) == self._width
        whole_by_itself = terminated and len(self._fields([line])) >= self._width
        return not whole_by_itself or not any("|" in earlier for earlier in self._pending)

    def _is_closed(self) -> bool:
        return strip_terminator(self._pending[-1]) is not None

    def _flush(self) -> Iterator[Record]:
        if self._pending:
            yield self._first_line, self._fields(self._pending)
        self._pending.clear()
        self._pending_chars = 0

    @staticmethod
    def _fields(lines: list[str]) -> list[str]:
        text = "\n".join(lines)
        body = strip_terminator(text)
        return (text if body is None else body).split("|")


def delimited_records(
    lines: Iterable[str], first_line: int, delimiter: str, width: int, label: str
) -> Iterator[Record]:
    """A row with broken quoting comes out as one empty field, which fits no table."""
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        number = first_line + reader.line_num
        try:
            fields = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            if first_line + reader.line_num > number + 1:
                raise InputError(
                    f"{label} line {number}: a quote opens a field that does not end ({error})."
                ) from error
            yield number, []
        else:
            if any("\n" in field and field.count(delimiter) >= width - 1 for field in fields):
                raise InputError(f"{label} line {number}: a quote opens a field that swallows the rows after it.")
            if "".join(fields).strip() and not (len(fields) == 1 and is_filler(fields[0])):
                yield number, fields


def single_line_records(lines: NumberedLines, delimiter: str, on_bad_quote: Callable[[int], None]) -> Iterator[Record]:
    """For tables whose quotes cannot be trusted. A bad one costs the rest of its own line, and no other line."""
    for number, line in lines:
        try:
            fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True), [])
        except csv.Error:
            on_bad_quote(number)
            fields = line.partition('"')[0].split(delimiter)[:-1]
            yield number, fields
        else:
            if "".join(fields).strip() and not (len(fields) == 1 and is_filler(line)):
                yield number, fields


def unterminated_records(lines: NumberedLines) -> Iterator[Record]:
    """`|` between fields, but the `|^|` has been stripped."""
    return ((number, line.split("|")) for number, line in lines if not is_filler(line) and line.strip("| "))
