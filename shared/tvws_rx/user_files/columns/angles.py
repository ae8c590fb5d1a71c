"""A latitude's or a longitude's columns: one, or degrees, minutes, seconds and hemisphere in several."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from tvws_rx.errors import InputError
from tvws_rx.geo.typed_coordinates import Axis, read_angle
from tvws_rx.user_files.columns.coordinate_names import PLAIN_WORDS, Part, axis_candidates, part_of
from tvws_rx.user_files.columns.names import Words, only_column, quoted
from tvws_rx.user_files.tables import Table

WHOLE_NUMBER = re.compile(r"\s*+'?[-+NSEW]? ?\d{1,3}([.,]0*)? ?[°º']? ?[NSEW]?\s*")
NUMBER = re.compile(r"\s*+[-+]?(\d++([.,]\d++)?|[.,]\d++)\W*+[NSEW]?\s*")

_LETTERS: dict[Axis, dict[str, str]] = {
    "latitude": {"n": "N", "north": "N", "s": "S", "south": "S"},
    "longitude": {"e": "E", "east": "E", "w": "W", "west": "W"},
}
# What pandas, QGIS and Excel call a column that had no name.
_PLACEHOLDERS = {"unnamed", "field", "column"}
_NUMBER_PARTS: tuple[Part, ...] = ("degrees", "minutes", "seconds")
_ZERO_FRACTION = re.compile(r"[.,]0*$")


@dataclass
class AngleColumns:
    axis: Axis
    # Of the degrees, and of any minutes and seconds.
    numbers: list[int]
    hemisphere_position: int | None = None
    # The header's, for cells that have no sign or letter.
    hemisphere: str = ""

    @property
    def positions(self) -> list[int]:
        return self.numbers if self.hemisphere_position is None else [*self.numbers, self.hemisphere_position]

    def read(self, cells: Sequence[str]) -> float:
        text = cells[self.numbers[0]].strip() if len(self.numbers) == 1 else self._joined(cells)
        if text and self.hemisphere_position is not None:
            text = f"{text} {cells[self.hemisphere_position]}".strip()
        return read_angle(text, self.axis, self.hemisphere)

    def reading(self, header: Sequence[str]) -> str:
        parts = [f"{quoted(header, at)} ({part})" for at, part in zip(self.numbers, _NUMBER_PARTS, strict=False)]
        if self.hemisphere_position is not None:
            parts.append(f"{quoted(header, self.hemisphere_position)} (hemisphere)")
        return f"{self.axis} is from {', '.join(parts)}"

    def _joined(self, cells: Sequence[str]) -> str:
        degrees, minutes, seconds = (*(cells[at].strip() for at in self.numbers), "")[:3]
        if not degrees and (minutes or seconds):
            raise InputError(f"The {self.axis}'s degrees are blank.")
        if not minutes and (seconds or WHOLE_NUMBER.fullmatch(degrees)):
            raise InputError(f"The {self.axis}'s minutes are blank. Write 0 if there are none.")
        return " ".join(_ZERO_FRACTION.sub("", each) for each in (degrees, minutes, seconds)).strip()


def find_degrees(
    table: Table, names: Sequence[Words], axis: Axis, preferred: Sequence[set[str]], label: str
) -> int | None:
    """`preferred` has, best first, the words that a name may have besides plain ones."""
    candidates = axis_candidates(names, axis)
    whole = [at for at in candidates if part_of(names[at]) == "degrees"] or candidates
    ranked = ([at for at in whole if names[at] <= PLAIN_WORDS | words] for words in preferred)
    best = next(filter(None, ranked), whole)
    if any(part_of(names[at]) == "minutes" for at in candidates):
        best = [at for at in best if names[at] & {"deg", "d"}] or best
    # One name may be repeated over the degrees, the minutes and the seconds.
    is_repeated = len(best) > 1 and all(names[at] == names[at - 1] for at in best[1:])
    if is_repeated and all(map(WHOLE_NUMBER.fullmatch, table.sample_of(best[0]))):
        return best[0]
    return only_column(table.header, best, axis, label)


def angle_columns(
    table: Table, names: Sequence[Words], axis: Axis, degrees_at: int, may_be_split: bool, label: str
) -> AngleColumns:
    """The other parts are found by names like that of the degrees, or else by standing right after them."""

    def named(part: Part) -> int | None:
        alike = [at for at in axis_candidates(names, axis) if names[at] - PLAIN_WORDS == own - PLAIN_WORDS]
        found = [at for at in alike if names[at] != own and part_of(names[at]) == part]
        return only_column(table.header, found, f"{axis}'s {part}", label)

    own = names[degrees_at]
    letters = {letter for word, letter in _LETTERS[axis].items() if word in own}
    if own & {"m", "mm"}:
        letters.discard("S")  # In "Lat (d m s)" it is the seconds.
    columns = AngleColumns(axis, [degrees_at], named("hemisphere"), letters.pop() if len(letters) == 1 else "")
    for part in _NUMBER_PARTS[1:] if may_be_split else ():
        position = named(part)
        if position is None and _continues(table, names, own, columns.numbers[-1] + 1, part):
            position = columns.numbers[-1] + 1
        if position is None:
            break
        columns.numbers.append(position)
    if columns.hemisphere_position is None:
        beside = (columns.numbers[-1] + 1, degrees_at - 1)
        columns.hemisphere_position = next((at for at in beside if _is_hemisphere(table, names, axis, at)), None)
    return columns


def _continues(table: Table, names: Sequence[Words], own: Words, position: int, part: Part) -> bool:
    if position >= len(names):
        return False
    if names[position] <= _PLACEHOLDERS or names[position] == own:
        cells = table.sample_of(position)
        return 2 * sum(bool(NUMBER.fullmatch(cell)) for cell in cells) > len(cells)
    return names[position] <= PLAIN_WORDS - {"latitude", "longitude"} and part_of(names[position]) == part


def _is_hemisphere(table: Table, names: Sequence[Words], axis: Axis, position: int) -> bool:
    if not (0 <= position < len(names) and names[position] <= PLAIN_WORDS | _PLACEHOLDERS):
        return False
    cells = table.sample_of(position)
    return 2 * sum(cell.lower() in _LETTERS[axis] for cell in cells) > len(cells)
