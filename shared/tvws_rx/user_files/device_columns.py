"""A tower list's optional columns for power and location uncertainty, in the units that they name."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from tvws_rx.errors import InputError
from tvws_rx.user_files.headers import only_column, words_of

_Units = Mapping[str, Callable[[float], float]]

_WATTS: _Units = {
    **dict.fromkeys(("w", "watt", "watts"), float),
    "mw": lambda milliwatts: milliwatts / 1000,
    "kw": lambda kilowatts: kilowatts * 1000,
    "dbm": lambda level: 10 ** (min(level, 99) / 10 - 3),
    "dbw": lambda level: 10 ** (min(level, 99) / 10),
}
_METRES: _Units = {
    **dict.fromkeys(("m", "metres", "meters"), float),
    **dict.fromkeys(("ft", "feet"), lambda feet: feet * 0.3048),
}
_FILLER = {"tx", "transmit", "max", "device", "radio", "output", "in", "location", "power", "pwr"}
_QUANTITY = re.compile(r"([-+]?\d*[.,]?\d+) *([a-z]*)", re.ASCII)
# A dipole's gain, which EIRP counts and ERP does not.
_EIRP_PER_ERP = 1.64


class QuantityColumn(NamedTuple):
    what: str
    position: int
    units: _Units
    unit: str
    factor: float

    def read(self, cells: Sequence[str], if_blank: float) -> float:
        cell = cells[self.position].strip()
        if not cell:
            return if_blank
        found = _QUANTITY.fullmatch(cell.lower())
        # 4,000 may be four or four thousand.
        if not found or (found[2] and found[2] not in self.units) or re.fullmatch(r"[1-9]\d*,\d{3}", found[1]):
            raise InputError(f"{cell[:40]!r} is no {self.what}. Write it like 4 or 4.5 {self.unit}.")
        return round(self.factor * self.units[found[2] or self.unit](float(found[1].replace(",", "."))), 6)


def power_column(header: Sequence[str], label: str) -> QuantityColumn | None:
    """In watts EIRP. A column that says EIRP wins over one that only says power."""
    for names, factor in (({"eirp"}, 1.0), ({"erp"}, _EIRP_PER_ERP), ({"power", "pwr", "watts"}, 1.0)):
        if column := _column(header, label, "power", names, _WATTS, factor):
            return column
    return None


def uncertainty_column(header: Sequence[str], label: str) -> QuantityColumn | None:
    return _column(header, label, "uncertainty", {"uncertainty"}, _METRES, 1)


def _column(
    header: Sequence[str], label: str, what: str, names: set[str], units: _Units, factor: float
) -> QuantityColumn | None:
    # "Backup power" is not a radio's, but anything that says EIRP is.
    allowed = _FILLER.union(names, units)
    found = [
        at for at, words in enumerate(map(words_of, header)) if words & names and (words <= allowed or "eirp" in words)
    ]
    position = only_column(header, found, what, label)
    if position is None:
        return None
    unit = next((each for each in units if each in words_of(header[position])), next(iter(units)))
    return QuantityColumn(what, position, units, unit, factor)
