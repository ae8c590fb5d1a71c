"""A workbook's numbers as text. The cell's format says whether a number is a date, a time, or in some unit."""

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta
from functools import partial

NumberWriter = Callable[[str], str]

# The built-in formats of ECMA-376 part 1, 18.8.30, each as a code of the same kind.
_BUILT_IN = {**dict.fromkeys((14, 15, 16, 17, 22), "yyyy"), **dict.fromkeys((18, 19, 20, 21, 45, 47), "h"), 46: "[h]"}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
# Not W or m, which a bare number is taken to be in.
_SHOWN_UNIT = re.compile(r"(?<![a-z])(dBm|dBW|dBd|mW|kW|ft|feet|km|mi)(?![a-z])", re.IGNORECASE)
_LONGEST_CODE = 255
_DAY_S = 86_400


def number_writer(format_id: int, code: str | None, from_1904: bool) -> NumberWriter:
    code = (code or _BUILT_IN.get(format_id, ""))[:_LONGEST_CODE].partition(";")[0]
    fields = _LITERAL.sub("", code).lower()
    if re.search(r"\[[hms]", fields):
        return _duration
    if re.search(r"[dy]|mmm", fields):
        return partial(_date, datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-30"))
    if re.search(r"[hs]", fields):
        return _time_of_day
    unit = _SHOWN_UNIT.search(code.replace("\\", ""))
    return (lambda stored: f"{plain_number(stored)} {unit[0]}") if unit else plain_number


def plain_number(stored: str) -> str:
    """With the 15 digits that a spreadsheet shows."""
    return stored if stored.lstrip("-").isdecimal() else f"{float(stored):.15g}"


def _duration(stored: str) -> str:
    """What a spreadsheet makes of 46:36:00, and of -109:07:48, whose sign is the whole angle's."""
    days = float(stored)
    minutes, seconds = divmod(round(abs(days) * _DAY_S, 3), 60)
    return f"{'-' * (days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{round(seconds, 3):02g}"


def _time_of_day(stored: str) -> str:
    return _date(datetime.fromisoformat("2000-01-01"), stored) if 0 <= float(stored) < 1 else _duration(stored)


def _date(epoch: datetime, stored: str) -> str:
    days = float(stored)
    try:
        moment = epoch + timedelta(seconds=round(days * _DAY_S, 3))
    except OverflowError:
        return "#VALUE!"
    if 0 <= days < 1:
        return str(moment.time())
    return moment.date().isoformat() if moment.time() == time.min else str(moment)
