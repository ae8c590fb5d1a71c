"""Some hundreds of a table's records at a time. Most fields of most rows are never used, so none is cut out early."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Record = tuple[int, list[str]]
Row = tuple[int, tuple[str, ...]]

_PIPE, _CARET, _LINE_END = b"|^\n"


class Records:
    """Records that are already split, each with its line number."""

    def __init__(self, records: list[Record]) -> None:
        self._records = records
        self.lines: Sequence[int] = [line for line, _ in records]

    def __iter__(self) -> Iterator[Record]:
        return iter(self._records)

    def where(self, keep: Sequence[bool]) -> "Records":
        return Records(list(compress(self._records, keep)))

    def column(self, position: int) -> list[str]:
        return [fields[position] for _, fields in self._records]

    def spans(self, first: int, last: int) -> list[str]:
        return ["|".join(fields[first : last + 1]) for _, fields in self._records]


class RegularLines:
    """Lines that are each one whole record. Field n of a row runs from `bounds[row, n]` to the next, less its `|`."""

    def __init__(self, lines: Sequence[int], text: bytes, bounds: NDArray[np.int32]) -> None:
        self.lines, self._text, self._bounds = lines, text, bounds

    @classmethod
    def of(cls, numbers: range, passage: str, width: int) -> "RegularLines | None":
        """None unless every line has `width` fields and ends with `|^|`."""
        text = f"{passage}\n".encode()
        data = np.frombuffer(text, np.uint8)
        pipes = np.flatnonzero(data == _PIPE)
        if len(pipes) != len(numbers) * (width + 1):
            return None
        # With the line end before it, each line has a mark before each field, before its ^ and after that.
        marks = np.empty((len(numbers), width + 2), np.int32)
        marks[:, 1:] = pipes.reshape(len(numbers), width + 1)
        ends = marks[:, -1]
        marks[0, 0], marks[1:, 0] = -1, ends[:-1] + 1
        if not ((marks[:, -2] == ends - 2) & (data[ends - 1] == _CARET) & (data[ends + 1] == _LINE_END)).all():
            return None
        return cls(numbers, text, marks[:, :-1] + 1)

    def __iter__(self) -> Iterator[Record]:
        return zip(self.lines, (each.split("|") for each in self.spans(0, self._bounds.shape[1] - 2)), strict=True)

    def spans(self, first: int, last: int) -> list[str]:
        spans = zip(self._bounds[:, first].tolist(), self._bounds[:, last + 1].tolist(), strict=True)
        return [self._text[start : end - 1].decode() for start, end in spans]

    def where(self, keep: Sequence[bool]) -> "RegularLines":
        return RegularLines(
            list(compress(self.lines, keep)), self._text, self._bounds[np.frombuffer(bytes(keep), bool)]
        )

    def column(self, position: int) -> list[str]:
        """Gathers the fields, each with its `|`, into one string, and splits that."""
        starts = self._bounds[:, position]
        sizes = self._bounds[:, position + 1] - starts
        shifts = np.repeat(starts - (sizes.cumsum() - sizes), sizes)
        gathered = np.frombuffer(self._text, np.uint8).take(shifts + np.arange(len(shifts)))
        return bytes(gathered).decode().split("|")[:-1]


Block = Records | RegularLines


class Batch(NamedTuple):
    """A block whose records all have the table's width, read by column name. An absent column is blank."""

    block: Block
    positions: Mapping[str, int | None]

    @property
    def lines(self) -> Sequence[int]:
        return self.block.lines

    def column(self, name: str) -> list[str]:
        position = self.positions[name]
        return [""] * len(self.lines) if position is None else self.block.column(position)

    def joined(self, names: Sequence[str]) -> list[str]:
        """Each row's values in these columns, with `|` between. Columns that lie side by side are never split."""
        positions = [self.positions[name] for name in names]
        if (first := positions[0]) is not None and positions == list(range(first, first + len(names))):
            return self.block.spans(first, first + len(names) - 1)
        return list(map("|".join, zip(*map(self.column, names), strict=True)))

    def where(self, keep: Sequence[bool]) -> "Batch":
        return Batch(self.block.where(keep), self.positions)

    def rows(self) -> list[Row]:
        """Each row's line number and its values, in the order of `positions`."""
        pick = itemgetter(*(-1 if position is None else position for position in self.positions.values()))
        return [(line, pick([*fields, ""])) for line, fields in self.block]
