"""Streams a table's rows, and keeps account of those that cannot be read."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, filterfalse, islice
from typing import TypeVar

from tvws_rx import limits
from tvws_rx.delimited.blocks import Batch, Block, Record, Records, RegularLines, Row
from tvws_rx.delimited.columns import Columns, Positions, fit, realign
from tvws_rx.delimited.dialect import SAMPLE_ROWS, runs_records_together, sniff
from tvws_rx.delimited.files import TableFile
from tvws_rx.delimited.splitting import (
    TerminatedSplitter,
    delimited_records,
    is_filler,
    single_line_records,
    unterminated_records,
    without_layout_tags,
)
from tvws_rx.delimited.text import Lines
from tvws_rx.errors import InputError
from tvws_rx.manifest import InputSummary
from tvws_rx.model import PlacedFinding
from tvws_rx.progress import QUIET, Progress

T = TypeVar("T")
Field = TypeVar("Field")

_MOST_HEAD_PASSAGES = 16


class LayoutError(InputError):
    """The file is whole, but its columns cannot be told."""


class Table:
    """One pass over one file. A reader picks the columns' positions, from `header` or `sample`, and takes `rows`."""

    def __init__(
        self,
        file: TableFile,
        columns: Columns,
        starts_with_text: bool = False,
        progress: Progress = QUIET,
        one_row_a_line: bool = False,
    ) -> None:
        self.file, self.columns = file, columns
        self.layout = "empty"
        self.row_count = 0
        self.findings: list[PlacedFinding] = []
        # The fields of rows that were skipped for having too few or too many.
        self.misshapen_rows: list[list[str]] = []
        self._unreadable_lines = bytearray()
        self._digest = hashlib.sha256()
        self._lines = Lines(self._hashed_chunks(progress), file.label)

        passages = map(without_layout_tags, self._lines.passages())
        head: list[str] = []
        for passage in islice(passages, _MOST_HEAD_PASSAGES):
            head += passage.split("\n")
            if next(islice(filterfalse(is_filler, head[: 50 * SAMPLE_ROWS]), SAMPLE_ROWS - 1, None), None):
                break
        self._dialect = sniff(head[: 5 * SAMPLE_ROWS], columns)
        self.header, self.width = self._dialect.header, self._dialect.width
        if self.width < 2 and any(map(str.strip, head)):
            raise self.fits_no_layout("its lines have no columns")
        self._seen: list[Block] = []
        if runs_records_together(head):
            raise self.fits_no_layout("its records have no line ends between them")
        self._blocks = self._split(head, passages, starts_with_text, one_row_a_line)
        first_records = list(islice(self._records_ahead(), SAMPLE_ROWS))
        self.is_empty = not first_records
        self.sample = [fields for _, fields in first_records if len(fields) == self.width]

    @property
    def unended_line(self) -> int | None:
        """The last line's number if it has no line end, once every row is read."""
        return self._lines.unended_line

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

    def whole_records(self) -> Iterator[list[str]]:
        """Looks ahead at the fields of every record that has the table's width. For small tables only."""
        return (fields for _, fields in self._records_ahead() if len(fields) == self.width)

    def rows(self, positions: Positions) -> Iterator[Row]:
        """Each row's line number and its values, in the order of `columns`. A column that is absent is blank."""
        return chain.from_iterable(batch.rows() for batch in self.batches(positions))

    def batches(self, positions: Positions) -> Iterator[Batch]:
        """The same rows, some hundreds at a time, so that a long table can be sifted by a column or two."""
        wanted = {name: positions.get(name) for name in self.columns}
        for block in chain(self._seen, self._blocks):
            self.row_count += len(block.lines)
            yield Batch(block if isinstance(block, RegularLines) else self._checked(block, positions), wanted)
        self._seen.clear()
        if self._unreadable_lines.count(1) == self.row_count > 1:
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

    def values(self, batch: Batch, name: str, parse: Callable[[str], T]) -> list[T | None]:
        column = batch.column(name)
        try:
            return list(map(parse, column))
        except ValueError:
            return [self.value(line, name, parse, field) for line, field in zip(batch.lines, column, strict=True)]

    def note(self, code: str, line: int, text: str) -> None:
        if len(self.findings) < limits.ROW_FINDINGS_PER_TABLE:
            message = f"{self.file.table} line {line}: {text}."
            self.findings.append(PlacedFinding(code, message, table=self.file.table, line=line))

    def summary(self, required: bool) -> InputSummary:
        """Call it once every row is read."""
        content_sha256 = self._digest.hexdigest()
        return InputSummary(
            file=self.file.label,
            sha256=self.file.zip_sha256() or content_sha256,
            content_sha256=content_sha256,
            layout=self.layout + ("" if self.is_empty else self._dialect.remark),
            rows=self.row_count,
            unreadable_rows=self._unreadable_lines.count(1),
            required=required,
        )

    def _records_ahead(self) -> Iterator[Record]:
        """Unchecked. Those that are looked at are kept for `rows`."""
        for block in self._seen:
            yield from block
        for block in self._blocks:
            self._seen.append(block)
            yield from block

    def _hashed_chunks(self, progress: Progress) -> Iterator[bytes]:
        for chunk in self.file.chunks(progress):
            self._digest.update(chunk)
            yield chunk

    def _split(
        self, head: list[str], passages: Iterator[str], starts_with_text: bool, one_row_a_line: bool
    ) -> Iterator[Block]:
        dialect, label = self._dialect, self.file.label
        first_lines, first_line = head[dialect.lines_before_data :], dialect.lines_before_data + 1
        data = chain(["\n".join(first_lines)] if first_lines else [], passages)
        if dialect.terminated:
            splitter = TerminatedSplitter(label, dialect.width, self._note_joined_start if starts_with_text else None)
            return splitter.blocks(data, first_line, lambda: self.unended_line is None)
        lines = (line for passage in data for line in passage.split("\n"))
        if dialect.quoted and one_row_a_line:
            records = single_line_records(enumerate(lines, first_line), dialect.delimiter, self._note_bad_quote)
        elif dialect.quoted:
            records = delimited_records(lines, first_line, dialect.delimiter, dialect.width, label)
        else:
            records = unterminated_records(enumerate(lines, first_line))
        return map(Records, iter(lambda: list(islice(records, SAMPLE_ROWS)), []))

    def _checked(self, records: Records, positions: Positions) -> Records:
        mended = (
            (line, each if len(each) == self.width else self._mend(line, each, positions)) for line, each in records
        )
        return Records([(line, fields) for line, fields in mended if fields])

    def _note_joined_start(self, line: int) -> None:
        self.note("repaired_row", line, "a line with no | is read as the start of the next record's first field")

    def _note_bad_quote(self, line: int) -> None:
        self.note("bad_row", line, "its quotes do not pair up, so only the cells before them are read")

    def _mend(self, line: int, fields: list[str], positions: Positions) -> list[str] | None:
        count = f"{len(fields)} field{'s' * (len(fields) != 1)} where {self.width} are expected"
        if self._dialect.quoted and fields:
            # Spreadsheets add and drop empty cells at the end of a row.
            resized = (fields + [""] * self.width)[: self.width]
            if len(fields) < self.width and line == self.unended_line:
                raise InputError(f"{self.file.label} is truncated: it stops inside the record at line {line}.")
            if not "".join(fields[self.width :]).strip() and fit(resized, self.columns, positions) is not None:
                return resized
        if mended := realign(fields, self.width, self.columns, positions):
            self.note("repaired_row", line, f"{count}; a stray {self._dialect.delimiter!r} is read as text")
            return mended
        self.reject(line, count if fields else "the quoting is broken")
        if len(self.misshapen_rows) < limits.ROW_FINDINGS_PER_TABLE:
            self.misshapen_rows.append(fields)
        return None

    def _count_unreadable(self, line: int, text: str) -> None:
        # A flag for each line, because a row may be at fault in several columns and a table in millions of rows.
        self._unreadable_lines.extend(bytes(max(0, line + 1 - len(self._unreadable_lines))))
        self._unreadable_lines[line] = 1
        self.note("bad_row", line, text)
