"""A tower list's optional columns for power, antenna gain and location uncertainty, in the units that they name."""

import re
from collections.abc import Callable, Container, Mapping, Sequence
from functools import partial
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
    **dict.fromkeys(("km", "kilometres", "kilometers"), lambda km: km * 1000),
    **dict.fromkeys(("mi", "miles"), lambda miles: miles * 1609.344),
}
# Over an isotropic antenna's. A dipole has this much, which EIRP counts and ERP does not.
_DIPOLE_GAIN_DB = 2.15
_GAIN_DB: _Units = {**dict.fromkeys(("dbi", "db"), float), "dbd": lambda gain_db: gain_db + _DIPOLE_GAIN_DB}
_FILLER = {"tx", "transmit", "max", "device", "radio", "output", "in", "power", "pwr"}
_VERTICAL = {"vertical", "height", "altitude", "elevation"}
_QUANTITY = re.compile(r"([-+]?\d*[.,]?\d+) *([a-z]*)", re.ASCII)


class _Column(NamedTuple):
    what: str
    name: str
    position: int
    units: _Units
    unit: str

    def read(self, cells: Sequence[str]) -> float | None:
        cell = cells[self.position].strip()
        if not cell:
            return None
        found = _QUANTITY.fullmatch(cell.lower())
        if not found or (found[2] and found[2] not in self.units) or _may_be_thousands(found[1], cells):
            advice = f"Write it like 4 or 4.5 {self.unit}, or rename the column {self.name!r} if it is something else."
            raise InputError(f"{cell[:40]!r} is no {self.what}. {advice}")
        return round(self.units[found[2] or self.unit](float(found[1].replace(",", "."))), 6)


class DeviceColumns:
    """`eirp_w` and `uncertainty_m` are for rows that give none."""

    def __init__(self, header: Sequence[str], label: str, eirp_w: float, uncertainty_m: float) -> None:
        self._header, self._label, self._eirp_w, self._uncertainty_m = header, label, eirp_w, uncertainty_m
        # "Backup power" is not a radio's, but anything that says EIRP is.
        self._power = (
            self._column("power", _WATTS, lambda words: "eirp" in words)
            or self._column("power", _WATTS, partial(_only_says, {"erp"}))
            or self._column("power", _WATTS, partial(_only_says, {"power", "pwr", "watts"}))
        )
        kind = words_of(self._power.name) if self._power else set()
        self._gain_db = _DIPOLE_GAIN_DB if "erp" in kind and "eirp" not in kind else 0.0
        self._gain = None
        if kind and not kind & {"eirp", "erp"}:
            self._gain = self._column("antenna gain", _GAIN_DB, lambda words: bool(words & {"gain", "dbi", "dbd"}))
        self._uncertainty = self._column(
            "uncertainty", _METRES, lambda words: "uncertainty" in words and not words & _VERTICAL
        )

    def eirp_w(self, cells: Sequence[str]) -> float:
        power_w = self._power.read(cells) if self._power else None
        if power_w is None:
            return self._eirp_w
        gain_db = self._gain.read(cells) if self._gain else self._gain_db
        if gain_db is None:
            raise InputError("It has a power but no antenna gain, so its EIRP is unknown.")
        return round(power_w * float(10 ** (min(gain_db, 99) / 10)), 6)

    def uncertainty_m(self, cells: Sequence[str]) -> float:
        given_m = self._uncertainty.read(cells) if self._uncertainty else None
        return self._uncertainty_m if given_m is None else given_m

    def summary(self) -> str:
        """Which columns were read, so that a misspelt one is noticed."""
        gain = f", plus the gain in {self._gain.name!r}" if self._gain else ""
        return " ".join(
            [
                f"Power is from the column {self._power.name!r}{gain}."
                if self._power
                else f"The list has no power column, so {self._eirp_w:g} W was used.",
                f"Uncertainty is from {self._uncertainty.name!r}."
                if self._uncertainty
                else f"It has no uncertainty column, so {self._uncertainty_m:g} m was used.",
            ]
        )

    def unread_powers(self, taken: Container[int]) -> list[str]:
        """Names of columns that speak of power or of its units, when none was read as the power."""
        signs = {"power", "pwr", *_WATTS}
        named = (name for at, name in enumerate(self._header) if at not in taken and words_of(name) & signs)
        return [] if self._power else list(named)

    def _column(self, what: str, units: _Units, fits: Callable[[set[str]], bool]) -> _Column | None:
        found = [at for at, name in enumerate(self._header) if fits(words_of(name))]
        position = only_column(self._header, found, what, self._label)
        if position is None:
            return None
        name = self._header[position]
        return _Column(
            what, name, position, units, next((each for each in units if each in words_of(name)), next(iter(units)))
        )


def _may_be_thousands(number: str, row: Sequence[str]) -> bool:
    """4,000 may be four or four thousand. So may 4.000, in a row that has decimal commas."""
    found = re.fullmatch(r"[1-9]\d*([.,])\d{3}", number)
    return found is not None and (found[1] == "," or any(re.fullmatch(r" *-?\d+,\d+ *", cell) for cell in row))


def _only_says(names: set[str], words: set[str]) -> bool:
    return bool(words & names) and words <= _FILLER.union(names, _WATTS)
