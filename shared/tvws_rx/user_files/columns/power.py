"""A tower's EIRP: from a column for that, for its ERP, or for a radio's power and its antenna's gain."""

import re
from collections.abc import Sequence

from tvws_rx.errors import InputError
from tvws_rx.user_files.columns.measures import Device, Measure
from tvws_rx.user_files.columns.names import POWER_WORDS, Words, words_of
from tvws_rx.user_files.columns.quantities import QuantityColumn, Units, find_quantity

_WATTS: Units = {
    "W": float,
    "mW": lambda milliwatts: milliwatts / 1000,
    "kW": lambda kilowatts: kilowatts * 1000,
    "dBm": lambda level: _ratio(level) / 1000,
    "dBW": lambda level: _ratio(level),
}
_WATT_WORDS = {"watts", *map(str.lower, _WATTS)}
# Over an isotropic antenna's. A dipole has this much, which EIRP counts and ERP does not.
_DIPOLE_GAIN_DB = 2.15
_GAINS: Units = {"dBi": float, "dB": float, "dBd": lambda gain_db: gain_db + _DIPOLE_GAIN_DB}
_FILLER = {"tx", "max", "device", "radio", "rf", "peak", "conducted", "output", "in", "power", *_WATT_WORDS}
_OTHER_END = {"rx", "cpe", "client", "subscriber", "remote", "lna", "agc"}


class Power(Measure):
    what = "the power"
    advice = "If it is the radiated power, make it the one column with EIRP in its name."
    mention = re.compile(
        r"\d ?(dBm|dBW|[mk]W|watts?)\b|(?<![\d.°'\"])\d\d?(\.\d)? ?W\b(?!\.? (?-i:[A-Z]))|\bEI?RP\b", re.IGNORECASE
    )

    @staticmethod
    def looks_like(words: Words) -> bool:
        return bool(words & {*POWER_WORDS, *_WATT_WORDS, "dbi", "dbd", "tpo", "loss"}) and "longitude" not in words

    def read(self, cells: Sequence[str], device: Device) -> None:
        power_w = self._given(self._power, cells)
        if power_w is None:
            device.eirp_w = self._defaults.eirp_w
            return
        gain_db = self._gain.read(cells) if self._gain else _DIPOLE_GAIN_DB * self._is_erp
        if gain_db is None:
            raise InputError("It has a power but no antenna gain, so its EIRP is unknown.")
        device.eirp_w = round(power_w * _ratio(gain_db), 6)

    def reading(self) -> list[str]:
        source = self._source("power", self._power, self._defaults.eirp_w, "W")
        if self._gain:
            source.insert(1, f"The gain in {self._gain.reading()} is added.")
        elif self._is_erp:
            source.insert(1, f"It is an ERP, so {_DIPOLE_GAIN_DB} dB is added.")
        elif self._power and "eirp" not in words_of(self._power.name):
            source.insert(1, "With no transmit gain to add, it is taken as the EIRP.")
        return source

    def _find(self, label: str) -> list[QuantityColumn | None]:
        header = self._table.header
        self._power = find_quantity(header, "power", _WATTS, (_is_eirp, _is_erp, _is_radio_power), label)
        words = words_of(self._power.name if self._power else "")
        self._is_erp = "erp" in words and "eirp" not in words
        needs_gain = words and not words & {"eirp", "erp"}
        self._gain = find_quantity(header, "antenna gain", _GAINS, [_is_transmit_gain], label) if needs_gain else None
        return [self._power, self._gain]


def _ratio(level_db: float) -> float:
    return float(10 ** (min(level_db, 99) / 10))


def _is_eirp(words: Words) -> bool:
    """Anything that says EIRP is a radio's, as "Backup power" is not."""
    return "eirp" in words and ("rx" not in words or "tx" in words)


def _is_erp(words: Words) -> bool:
    return words - _FILLER == {"erp"}


def _is_radio_power(words: Words) -> bool:
    says_power = words & {"power", "watts"} or ("tx" in words and words & _WATT_WORDS)
    return bool(says_power) and words <= _FILLER


def _is_transmit_gain(words: Words) -> bool:
    return bool(words & {"gain", "dbi", "dbd"}) and ("tx" in words or not words & _OTHER_END)
