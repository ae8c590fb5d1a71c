"""A column of numbers, in the unit that its name, its cells or a column of units gives."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from tvws_rx.errors import InputError
from tvws_rx.user_files.columns.names import UNITS, Words, only_column, words_of

# By the unit's symbol, what turns a number into the first unit, which is taken where none is named.
Units = Mapping[str, Callable[[float], float]]
NameTest = Callable[[Words], bool]

LENGTHS: Units = {
    "m": float,
    "ft": lambda feet: feet * 0.3048,
    "km": lambda km: km * 1000,
    "mi": lambda miles: miles * 1609.344,
}
_QUANTITY = re.compile(r"'?([-+]?(?:\d{1,15}|\d{0,15}[.,]\d{1,30})(?:e[-+]?\d\d?)?) *([a-z]*|')\.?", re.ASCII)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d*([.,])\d{3}")
_SYMBOL_WORDS = {"watts": "w", "metres": "m"}
_UNCONVERTED_UNITS = {"dbu", "dbk", "dbuv", "yd", "yards", "cm", "inches", "nmi", "percent"}


@dataclass
class QuantityColumn:
    what: str
    name: str
    position: int
    units: Units
    # Those in its name, of any kind.
    named_units: tuple[str, ...]
    # The position and name of a column that gives each row's unit.
    unit_column: tuple[int, str] | None

    @property
    def positions(self) -> list[int]:
        return [self.position, self.unit_column[0]] if self.unit_column else [self.position]

    @property
    def assumes_unit(self) -> bool:
        return not (self.named_units or self.unit_column)

    def read(self, cells: Sequence[str]) -> float | None:
        cell = cells[self.position].strip()
        if not cell:
            return None
        found = _QUANTITY.fullmatch(cell.lower().replace("\u2212", "-").replace("\xa0", " "))
        if not found:
            raise self._unreadable(cell)
        if _may_be_thousands(found[1], cells):
            raise InputError(
                f"{cell[:40]!r} is no {self.what} that can be known: it may have a thousands separator. "
                "Leave that out, or write a decimal as 4.5."
            )
        written = found[2] or (cells[self.unit_column[0]].strip() if self.unit_column else "")
        unit = self._symbol(_unit_words(written)) if written else self._default_unit
        if unit is None:
            raise self._unreadable(cell if found[2] else f"{cell} {written}".strip())
        return round(self.units[unit](float(found[1].replace(",", "."))), 6)

    def reading(self) -> str:
        if self.unit_column:
            return f"{self.name!r} (in the units of {self.unit_column[1]!r})"
        unit = self._default_unit
        if self.assumes_unit:
            return f"{self.name!r} ({unit}, unless a cell names its unit)"
        return f"{self.name!r} ({unit or 'in the unit that each cell names'})"

    @cached_property
    def _default_unit(self) -> str | None:
        return next(iter(self.units)) if self.assumes_unit else self._symbol(self.named_units)

    def _symbol(self, unit_words: Sequence[str]) -> str | None:
        fitting = [symbol for symbol in self.units if symbol.lower() in unit_words]
        return fitting[0] if len(fitting) == 1 else None

    def _unreadable(self, cell: str) -> InputError:
        advice = f"Write it like 4.5 {next(iter(self.units))}, or rename the column {self.name!r}"
        return InputError(f"{cell[:40]!r} is no {self.what} in {', '.join(self.units)}. {advice} if it is not that.")


def find_quantity(
    header: Sequence[str], what: str, units: Units, tests: Iterable[NameTest], label: str
) -> QuantityColumn | None:
    """The column whose name passes the earliest of the tests."""
    names = list(map(words_of, header))
    ranked = ([at for at, words in enumerate(names) if test(words) and not _names_units(words)] for test in tests)
    position = only_column(header, next(filter(None, ranked), []), what, label)
    if position is None:
        return None
    own = names[position]
    named_units = tuple(_SYMBOL_WORDS.get(word, word) for word in own & (UNITS | _UNCONVERTED_UNITS))
    unit_columns = (
        (at, header[at])
        for at, words in enumerate(names)
        if _names_units(words) and (at == position + 1 if words == {"unit"} else words - {"unit"} <= own)
    )
    return QuantityColumn(what, header[position], position, units, named_units, next(unit_columns, None))


def _names_units(words: Words) -> bool:
    return "unit" in words and not words & UNITS


def _unit_words(written: str) -> list[str]:
    return ["ft"] if written == "'" else [_SYMBOL_WORDS.get(word, word) for word in words_of(written.lower())]


def _may_be_thousands(number: str, row: Sequence[str]) -> bool:
    """4,000 may be four or four thousand. So may 4.000, in a row that has decimal commas."""
    found = _THOUSANDS.fullmatch(number)
    return found is not None and (found[1] == "," or any(re.fullmatch(r" *-?\d+,\d+ *", cell) for cell in row))
