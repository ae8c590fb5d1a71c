"""How far a tower may be from its coordinates."""

from collections.abc import Sequence

from tvws_rx.user_files.columns.measures import Device, Measure
from tvws_rx.user_files.columns.names import HEIGHT_WORDS, Words
from tvws_rx.user_files.columns.quantities import LENGTHS, QuantityColumn, find_quantity


class Uncertainty(Measure):
    what = "the uncertainty"
    advice = "If that is what it is, make it the one column with uncertainty in its name."

    @staticmethod
    def looks_like(words: Words) -> bool:
        return bool(words & {"uncertainty", "accuracy"}) and not words & {"vertical", *HEIGHT_WORDS}

    def read(self, cells: Sequence[str], device: Device) -> None:
        given_m = self._given(self._column, cells)
        device.uncertainty_m = self._defaults.uncertainty_m if given_m is None else given_m

    def reading(self) -> list[str]:
        return self._source("uncertainty", self._column, self._defaults.uncertainty_m, "m")

    def _find(self, label: str) -> list[QuantityColumn | None]:
        tests = [lambda words: "uncertainty" in words and self.looks_like(words)]
        self._column = find_quantity(self._table.header, "uncertainty", LENGTHS, tests, label)
        return [self._column]
