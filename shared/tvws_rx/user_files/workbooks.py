"""The sheet of an xlsx workbook that has the wanted header."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

import openpyxl

from tvws_rx import limits
from tvws_rx.errors import InputError
from tvws_rx.user_files.sheets import HEADER_SEARCH_ROWS, HeaderScore, Sheet, SheetLimits, SheetRow, fitted


def open_workbook(content: bytes, label: str, score: HeaderScore, sizes: SheetLimits) -> Sheet | None:
    with _named_errors(label):
        limit_bytes = limits.WORKBOOK_GROWTH * sizes.size_bytes
        if sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(content)).infolist()) > limit_bytes:
            raise InputError(f"{label} is too large unzipped. The limit is {limits.in_mib(limit_bytes)}.")
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    found = {}
    for worksheet in workbook.worksheets:
        rows = _numbered_rows(worksheet, label, sizes)
        header = next((cells for _, cells in islice(rows, HEADER_SEARCH_ROWS) if score(cells)), None)
        if header:
            found[worksheet.title] = Sheet(header, _fitted_rows(rows, len(header)), None)
    if len(found) > 1:
        raise InputError(f"{label} has a list on each of the sheets {', '.join(found)}. Keep one, or save it as CSV.")
    return next(iter(found.values()), None)


def _numbered_rows(worksheet: Any, label: str, sizes: SheetLimits) -> Iterator[tuple[int, list[str]]]:
    # Some programs state a size that is far too small, which would cut the list short.
    worksheet.reset_dimensions()
    with _named_errors(label):
        count = 0
        for number, values in enumerate(worksheet.iter_rows(values_only=True), 1):
            cells = list(map(_as_text, values))
            if "".join(cells).strip():
                sizes.check_rows(count := count + 1, label)
                yield number, cells


def _fitted_rows(rows: Iterator[tuple[int, list[str]]], width: int) -> Iterator[SheetRow]:
    """A note beside the list cannot shift a workbook's cells, so it is no fault."""
    return (fitted(number, cells, width)._replace(fault=None) for number, cells in rows)


def _as_text(value: object) -> str:
    if isinstance(value, timedelta):
        # What Excel makes of 46:36:00.
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{round(seconds, 3):02g}"
    if isinstance(value, datetime) and value.time() == time.min:
        return value.date().isoformat()
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)


@contextmanager
def _named_errors(label: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    # openpyxl passes on whatever its zip and XML readers raise.
    except Exception as error:
        raise InputError(f"{label} is a damaged workbook, or no xlsx file. Save it again as xlsx or CSV.") from error
