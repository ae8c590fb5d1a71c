"""A workbook stores a merged cell's value once, at its top left."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tvws_rx import limits
from tvws_rx.user_files.tables import Row, UnknownCell


class Merge(NamedTuple):
    """Rows are by number and columns by position, with both ends included. `name` is like B2:B3."""

    top: int
    bottom: int
    left: int
    right: int
    name: str


class _Spread(NamedTuple):
    merge: Merge
    text: str
    doubt: UnknownCell | None


def with_merges(rows: Iterable[Row], merges: Iterable[Merge]) -> Iterator[Row]:
    """The value holds for each row. Across columns it cannot be a value of each, so the others are unknown."""
    waiting = sorted(merges, reverse=True)
    spreads: dict[int, _Spread] = {}
    for row in rows:
        while waiting and waiting[-1].top <= row.number:
            merge = waiting.pop()
            if merge.top == row.number and merge.left < len(row.cells):
                spreads[merge.left] = _Spread(merge, row.cells[merge.left], (row.unknown or {}).get(merge.left))
        spreads = {left: each for left, each in spreads.items() if each.merge.bottom >= row.number}
        yield _filled(row, spreads.values()) if spreads else row


def _filled(row: Row, spreads: Iterable[_Spread]) -> Row:
    cells, unknown, done = list(row.cells), dict(row.unknown or {}), 0
    for merge, text, doubt in sorted(spreads, key=lambda each: each.merge.left):
        # Ranges overlap only in a damaged sheet.
        if (text or doubt) and merge.left >= done:
            done = min(merge.right + 1, limits.LIST_COLUMNS)
            cells += [""] * (merge.left + 1 - len(cells))
            cells[merge.left] = text
            unknown |= {merge.left: doubt} if doubt else {}
            covered = UnknownCell(f"merged {merge.name}", f"The cells {merge.name} are merged across columns.")
            unknown |= dict.fromkeys(range(merge.left + 1, done), covered)
    return Row(row.number, cells, row.fault, unknown)
