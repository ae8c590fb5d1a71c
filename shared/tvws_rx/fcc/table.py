"""Streams a table's rows, and keeps account of those that cannot be read."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter
from typing import TypeVar

from tvws_rx import limits
from tvws_rx.errors import InputError
from tvws_rx.fcc import tables
from tvws_rx.fcc.columns import Columns, Positions, fit, realign
from tvws_rx.fcc.dialect import sniff
from tvws_rx.fcc.files import TableFile
from tvws_rx.fcc.splitting import FccSplitter, Record, delimited_records, is_filler, unterminated_records
from tvws_rx.fcc.text import Lines
from tvws_rx.manifest import InputSummary
from tvws_rx.model import PlacedFinding

T = TypeVar("T")
Field = TypeVar("Field")
Row = tuple[int, tuple[str, ...]]

_SAMPLE_ROWS = 200
_MOST_HEAD_BATCHES = 16


class LayoutError(InputError):
    """The file is whole, but its columns cannot be told."""


class Table:
    """One pass over one file. A reader picks the columns' positions, from `header` or `sample`, and takes `rows`."""

    def __init__(self, file: TableFile, columns: Columns, starts_with_text: bool = False) -> None:
        self.file, self.columns = file, columns
        self.layout = "empty"
        self.row_count = 0
        self.findings: list[PlacedFinding] = []
        self._unreadable_count, self._last_unreadable_line = 0, 0
        self._digest = hashlib.sha256()
        self._lines = Lines(self._hashed_chunks(), file.label)

        batches = self._lines.batches()
        head: list[str] = []
        for batch in islice(batches, _MOST_HEAD_BATCHES):
            head += batch
            if sum(not is_filler(line) for line in head[: 50 * _SAMPLE_ROWS]) >= _SAMPLE_ROWS:
                break
        self._dialect = sniff(head[: 5 * _SAMPLE_ROWS], columns)
        self.header, self.width = self._dialect.header, self._dialect.width
        if self.width < 2 and any(map(str.strip, head)):
            raise self.fits_no_layout("its lines have no columns")
        records = self._split(chain(head, chain.from_iterable(batches)), starts_with_text)
        first_records = list(islice(records, _SAMPLE_ROWS))
        self.is_empty = not first_records
        self.sample = [fields for _, fields in first_records if len(fields) == self.width]
        self._records = chain(first_records, records)

    def named_positions(self, names: Sequence[str] | None = None) -> Positions:
        """From the header row or, if given, from a list of the columns in order."""
        where = "header row" if names is None else "columns setting"
        if names is None and self.header is None:
            raise self.fits_no_layout("it has no header row that names its columns")
        names = names or self.header or []
        for name, column in self.columns.items():
            if names.count(name) > 1:
                raise LayoutError(f"{self.file.label}: the {where} names the column {name} twice.")
            if column.required and name not in names:
                raise LayoutError(f"{self.file.label}: the {where} of {self.file.table} has no column {name}.")
        self.layout = where
        return {name: names.index(name) for name in self.columns if name in names}

    def share_that_fits(self, positions: Positions) -> float:
        if not self.sample or max(positions.values()) >= self.width:
            return 0
        return sum(fit(fields, self.columns, positions) is not None for fields in self.sample) / len(self.sample)

    def fits_no_layout(self, cause: str) -> LayoutError:
        return LayoutError(f"{self.file.label} fits no known layout of {self.file.table}: {cause}.")

    def records(self) -> Iterator[Record]:
        """Every record, unchecked, for a reader that must see them all before it can pick positions."""
        records = list(self._records)
        self._records = chain(records)
        return iter(records)

    def rows(self, positions: Positions) -> Iterator[Row]:
        """Each row's line number and its values, in the order of `columns`. A column that is absent is blank."""
        width = self.width
        pick = itemgetter(*(positions.get(name, width) for name in self.columns))
        complete = len(positions) == len(self.columns)
        row_count = 0
        for line, fields in self._records:
            row_count += 1
            if len(fields) != width:
                mended = self._mend(line, fields, positions)
                if mended is None:
                    continue
                fields = mended
            yield line, pick(fields if complete else [*fields, ""])
        self.row_count = row_count
        if self._unreadable_count == row_count > 1:
            raise self.fits_no_layout(f"no row can be read. {self.findings[0].message.rstrip('.')}")

    def reject(self, line: int, cause: str) -> None:
        self._count_unreadable(line, f"{cause}, so the row is skipped")

    def value(self, line: int, name: str, parse: Callable[[Field], T], field: Field) -> T | None:
        """A value that cannot be parsed is a finding, and the rest of its row is still used."""
        try:
            return parse(field)
        except ValueError as error:
            self._count_unreadable(line, f"{name} {error}, so it is taken as blank")
            return None

    def note(self, code: str, line: int, text: str) -> None:
        if len(self.findings) < limits.ROW_FINDINGS_PER_TABLE:
            message = f"{self.file.table} line {line}: {text}."
            self.findings.append(PlacedFinding(code, message, table=self.file.table, line=line))

    def summary(self) -> InputSummary:
        """Call it once every row is read."""
        content_sha256 = self._digest.hexdigest()
        return InputSummary(
            file=self.file.label,
            sha256=self.file.zip_sha256() or content_sha256,
            content_sha256=content_sha256,
            layout=self.layout + ("" if self.is_empty else self._dialect.remark),
            rows=self.row_count,
            unreadable_rows=self._unreadable_count,
            required=self.file.table in tables.REQUIRED,
        )

    def _hashed_chunks(self) -> Iterator[bytes]:
        for chunk in self.file.chunks():
            self._digest.update(chunk)
            yield chunk

    def _split(self, lines: Iterator[str], starts_with_text: bool) -> Iterator[Record]:
        dialect, label = self._dialect, self.file.label
        lines, first_line = islice(lines, dialect.lines_before_data, None), dialect.lines_before_data + 1
        if dialect.quoted:
            return delimited_records(lines, first_line, dialect.delimiter, label)
        if not dialect.terminated:
            return unterminated_records(enumerate(lines, first_line))
        splitter = FccSplitter(label, dialect.width, self._note_joined_start if starts_with_text else None)
        return splitter.records(enumerate(lines, first_line), lambda: self._lines.unended_line is None)

    def _note_joined_start(self, line: int) -> None:
        self.note("repaired_row", line, "a line with no | is read as the start of the next record's first field")

    def _mend(self, line: int, fields: list[str], positions: Positions) -> list[str] | None:
        count = f"{len(fields)} field{'s' * (len(fields) != 1)} where {self.width} are expected"
        if self._dialect.quoted and fields:
            # Spreadsheets add and drop empty cells at the end of a row.
            resized = (fields + [""] * self.width)[: self.width]
            if len(fields) < self.width and line == self._lines.unended_line:
                raise InputError(f"{self.file.label} is truncated: it stops inside the record at line {line}.")
            if not "".join(fields[self.width :]).strip() and fit(resized, self.columns, positions) is not None:
                return resized
        if mended := realign(fields, self.width, self.columns, positions):
            self.note("repaired_row", line, f"{count}; a stray {self._dialect.delimiter!r} is read as text")
            return mended
        self.reject(line, count if fields else "the quoting is broken")
        return None

    def _count_unreadable(self, line: int, text: str) -> None:
        self._unreadable_count += line != self._last_unreadable_line
        self._last_unreadable_line = line
        self.note("bad_row", line, text)
