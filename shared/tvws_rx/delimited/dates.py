"""Dates, in the spellings that spreadsheets and databases write."""

import re
from collections.abc import Collection
from datetime import UTC, date, datetime, timedelta

_YEAR_LAST = re.compile(r"(\d\d?)([/.-])(\d\d?)\2(\d{4}|\d\d)(?!\d)")
_YEAR_FIRST = re.compile(r"(\d{4})[/.-](\d\d?)[/.-](\d\d?)(?!\d)")
_SPREADSHEET_SERIAL = re.compile(r"([2-6]\d{4})(\.\d+)?")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
# 1753-01-01 and 1900-01-01 are how databases write "no date".
_FIRST_REAL_YEAR = 1901


def parse_dates(fields: Collection[str]) -> dict[str, date | None]:
    """A column's dates, by field. Month comes first, unless the column shows that the day does."""
    numeric = {field: found for field in fields if (found := _YEAR_LAST.match(field.strip()))}
    day_first = sum(int(each[1]) > 12 or each[2] == "." for each in numeric.values())
    month_first = sum(int(each[3]) > 12 for each in numeric.values())
    dates: dict[str, date | None] = {}
    for field in fields:
        try:
            if found := numeric.get(field):
                month, day = (found[3], found[1]) if day_first > month_first else (found[1], found[3])
                year = int(found[4])
                parsed = date(year if year > 99 else year + (1900 if year > 68 else 2000), int(month), int(day))
            else:
                parsed = _other_spelling(field.strip())
        except (ValueError, OverflowError):
            parsed = date.min
        dates[field] = parsed if parsed.year >= _FIRST_REAL_YEAR else None
    return dates


def newest(fields: Collection[str], today: date) -> date | None:
    """A date in the future is a typing error, and must not make old data look new."""
    latest_possible = today + timedelta(days=1)
    return max((each for each in parse_dates(fields).values() if each and each <= latest_possible), default=None)


def _other_spelling(field: str) -> date:
    if found := _YEAR_FIRST.match(field):
        return date(*map(int, found.groups()))
    if found := _SPREADSHEET_SERIAL.fullmatch(field):
        return _SPREADSHEET_EPOCH + timedelta(days=int(found[1]))
    if not 8 <= len(field) <= 40:
        raise ValueError
    from dateutil import parser  # Slow to import, and dates in digits never need it.

    return parser.parse(field, default=datetime(1900, 1, 1, tzinfo=UTC), ignoretz=True).date()
