"""What a column's values look like. That shows whether a layout fits, and where a stray `|` fell."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations_with_replacement

from msgspec import Struct

Shape = re.Pattern[str]

ANY = re.compile(r".*", re.DOTALL)
TOKEN = re.compile(r"[^|\s]+")
# A spreadsheet may show 900001 as 900,001.
GROUPED_DIGITS = re.compile(r"[1-9]\d{0,2}([,' \xa0\u202f\u2019]\d{3}){1,3}(\.0*)?")
WHOLE_NUMBER = re.compile(rf"[+-]?\d+(\.0*)?|{GROUPED_DIGITS.pattern}")
NUMBER = re.compile(r"[+-]?\d*[.,]?\d+\.?|\d{1,3}(,\d{3})+(\.\d*)?")
PLACE = re.compile(r"[-+.\d\s]+,[-+.\d\s]+")
LETTER = re.compile(r"[A-Za-z]")
STATE = re.compile(r"\w\w")
CODE = re.compile(r"[A-Za-z][A-Za-z .-]{0,5}")
CALL_SIGN = re.compile(r"[^|]{1,16}")
DATE = re.compile(r"(?=.*\d)[\w/., :+-]{5,35}")
NORTH_SOUTH = re.compile(r"n(orth)?|s(outh)?", re.IGNORECASE)
EAST_WEST = re.compile(r"e(ast)?|w(est)?", re.IGNORECASE)

_MOST_STRAYS = 3
_MOST_STRAYS_APART = 2


class Column(Struct, frozen=True):
    """`required` columns must be in a header row; `key` columns must have a value in every row."""

    shape: Shape = ANY
    required: bool = True
    key: bool = False


Columns = Mapping[str, Column]
Positions = Mapping[str, int]


def content(field: str) -> str:
    """Database exports write NULL for a blank."""
    field = field.strip()
    return "" if field in ("NULL", "null") else field


def most_fit(values: Sequence[str], shape: Shape) -> bool:
    return 2 * sum(bool(shape.fullmatch(value)) for value in values) > len(values)


def fit(fields: Sequence[str], columns: Columns, positions: Positions) -> int | None:
    """How many columns hold a value of their shape, or None if any holds something else."""
    score = 0
    for name, position in positions.items():
        column, value = columns[name], content(fields[position])
        if not column.shape.fullmatch(value) if value else column.key:
            return None
        score += bool(value) and column.shape is not ANY
    return score


def realign(fields: list[str], width: int, columns: Columns, positions: Positions) -> list[str] | None:
    """Mends a row with too many fields, if just one reading of the columns in use fits best."""
    best_score = 0
    best: dict[tuple[str, ...], list[str]] = {}
    for candidate in _mergers(fields, width):
        score = fit(candidate, columns, positions)
        if score is not None and score >= best_score:
            if score > best_score:
                best_score, best = score, {}
            best[tuple(candidate[position] for position in positions.values())] = candidate
    if len(best) > 1:
        # A stray beside a free-text column may belong to it or to its unused neighbour. Only that text differs.
        shaped = [index for index, name in enumerate(positions) if columns[name].shape is not ANY]
        if len({tuple(values[index] for index in shaped) for values in best}) == 1:
            return best[min(best, key=lambda values: sum(map(len, values)))]
    return next(iter(best.values())) if len(best) == 1 else None


def _mergers(fields: list[str], width: int) -> Iterator[list[str]]:
    strays = len(fields) - width
    if not 0 < strays <= _MOST_STRAYS:
        return
    yield fields[:width]
    together = ((position,) * strays for position in range(width))
    apart = strays <= _MOST_STRAYS_APART and width < 100
    for places in combinations_with_replacement(range(width), strays) if apart else together:
        merged = fields.copy()
        for place in places:
            merged[place : place + 2] = ["|".join(merged[place : place + 2])]
        yield merged
