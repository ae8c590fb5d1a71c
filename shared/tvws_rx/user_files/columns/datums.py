"""A column that says which datum each row's coordinates are in."""

import re
from collections.abc import Callable, Sequence
from functools import cache

from tvws_rx.delimited.columns import content
from tvws_rx.errors import InputError
from tvws_rx.model import Point
from tvws_rx.user_files.columns.coordinate_names import ATTRIBUTE, names_a_datum
from tvws_rx.user_files.columns.names import Words
from tvws_rx.user_files.tables import Table

# Each is matched against the name's letters and digits. The numbers of four digits are EPSG codes.
_NORTH_AMERICAN = "(GCS)?(NAD|N|NORTHAMERICAN(DATUM)?(OF)?)?(19)?"
_NAD27 = re.compile(rf"{_NORTH_AMERICAN}27(CONUS|ALASKA)?|.*EPSG\d*4267|4267")
_AS_GOOD_AS_NAD83 = re.compile(
    rf"{_NORTH_AMERICAN}83(\d{{4}}|HARN|CORS96|NSRS2007)?|(GCS)?(WGS|WORLDGEODETICSYSTEM)?(19)?84(G\d+)?|WGS|.*CRS84H?"
    r"|(.*EPSG\d*)?(4326|4269|4979|4152|6318)"
)
_NAD27_MENTION = re.compile(r"NAD[-_ ]?(19)?27", re.IGNORECASE)
_LONGEST = 80


def is_nad27(datum: str) -> bool:
    """False for NAD83 and WGS84, which differ by a metre or two. Any other is an error."""
    plain = _letters_and_digits(datum)
    if _NAD27.fullmatch(plain):
        return True
    if _AS_GOOD_AS_NAD83.fullmatch(plain):
        return False
    raise InputError(f"The datum {datum[:_LONGEST]!r} is not NAD83, WGS84 or NAD27. Convert the coordinates to WGS84.")


def datum_candidates(table: Table, names: Sequence[Words]) -> list[int]:
    """Whatever its name, a column of datums that has NAD27 among them is one."""
    return [
        at
        for at, words in enumerate(names)
        if ATTRIBUTE not in words and (names_a_datum(words) or _holds_datums(table.sample_of(at)))
    ]


def mentions_nad27(text: str) -> bool:
    return bool(_NAD27_MENTION.search(text))


def in_nad83(point: Point, datums: Sequence[str]) -> Point:
    verdicts = {is_nad27(each) for each in map(content, datums) if each}
    if len(verdicts) > 1:
        raise InputError(f"It has two datums: {' and '.join(repr(each[:_LONGEST]) for each in datums)}.")
    return _to_nad83()(point) if True in verdicts else point


def _holds_datums(cells: Sequence[str]) -> bool:
    return any(map(mentions_nad27, cells)) and all(
        _NAD27.fullmatch(each) or _AS_GOOD_AS_NAD83.fullmatch(each) for each in map(_letters_and_digits, cells)
    )


def _letters_and_digits(datum: str) -> str:
    return re.sub(r"[^A-Z\d]", "", datum[:_LONGEST].upper().removesuffix(".0"))


@cache
def _to_nad83() -> Callable[[Point], Point]:
    from tvws_rx.geo.datum import ToNad83  # pyproj is slow to import, and few lists need it.

    return ToNad83()
