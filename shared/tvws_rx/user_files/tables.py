"""What a user's file becomes, whatever its format: names, and rows of text under them."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from tvws_rx import limits
from tvws_rx.errors import InputError

HEADER_SEARCH_ROWS = 50
_SAMPLE_ROWS = 1000

# How well a row would do as the header. Zero is not at all.
HeaderScore = Callable[[Sequence[str]], int]


class UnknownCell(NamedTuple):
    """A cell that looks blank but is not. `shown` stands for it in the answer, and `cause` is a sentence."""

    shown: str
    cause: str


class Row(NamedTuple):
    """`fault` says why none of its cells can be trusted. `unknown` is by position."""

    number: int
    cells: list[str]
    fault: str | None = None
    unknown: Mapping[int, UnknownCell] | None = None

    def check(self, used: Container[int]) -> None:
        if self.fault:
            raise InputError(self.fault)
        if self.unknown and (causes := [cell.cause for at, cell in self.unknown.items() if at in used]):
            raise InputError(causes[0])


@dataclass
class Table:
    """`origin` names the format or the sheet. `warnings` is complete only once the rows have been read."""

    origin: str
    header: list[str]
    unread_rows: Iterator[Row]
    warnings: list[str] = field(default_factory=list)
    # For a progress bar.
    most_rows: int | None = None
    # What a row's number counts.
    row_noun: str = "line"

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows, for telling what a column holds when its name does not say."""
        return list(islice(self.unread_rows, _SAMPLE_ROWS))

    def sample_of(self, position: int) -> list[str]:
        return [cell for row in self.sample if (cell := row.cells[position].strip())]

    def rows(self) -> Iterator[Row]:
        return chain(self.sample, self.unread_rows)


class Request(NamedTuple):
    """How to read a file: what to call it, how to know its header, and its limits."""

    label: str
    score: HeaderScore
    most_bytes: int
    most_rows: int
    encoding: str | None = None

    def check_rows(self, count: int) -> None:
        if count > self.most_rows + HEADER_SEARCH_ROWS:
            raise InputError(f"{self.label} has too many rows. The limit is {self.most_rows:,}.")

    def check_columns(self, count: int) -> None:
        if count > limits.LIST_COLUMNS:
            raise InputError(f"{self.label} has too many columns. The limit is {limits.LIST_COLUMNS:,}.")
