"""`at --file`: writes out a list with its answers."""

import shutil
import tempfile
from itertools import islice
from pathlib import Path
from typing import IO

import click
import msgspec

from tvws_rx.cli import reports
from tvws_rx.cli.terminal import show, terminal_progress, warn
from tvws_rx.errors import TvwsError
from tvws_rx.exports.csv_text import csv_bytes
from tvws_rx.lookups.folder import Folder
from tvws_rx.lookups.points import NOTE
from tvws_rx.user_files.point_lists import PointList

_ROWS_AT_A_TIME = 1000
_MOST_ERRORS_SHOWN = 10
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


def answer_list(places: PointList, folder: Folder, out: Path | None, as_json: bool) -> bool:
    """Says whether every row has an answer. Nothing is written until the whole list has been read."""
    if out and out.suffix.lower() in _WORKBOOK_SUFFIXES:
        raise TvwsError(f"The answers are written as CSV, which Excel opens. Give --out a name like {out.stem}.csv.")
    try:
        with tempfile.TemporaryFile() as whole:
            rows, errors, first_errors = _write(places, folder, whole, as_json)
            whole.seek(0)
            with click.open_file(str(out or "-"), "wb") as target:
                shutil.copyfileobj(whole, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise TvwsError(f"Cannot write to {out or 'the output'}: {error.strerror}.") from error
    for error_cell in first_errors:
        show(error_cell, err=True, fg="red")
    for name in places.unread_powers:
        warn(f"The column {name!r} was not read as the power. If that is what it is, put EIRP in its name.", err=True)
    unanswered = f" See the error column for the other {errors:,}." if errors else ""
    show(f"Answered {rows - errors:,} of {rows:,} rows.{unanswered} {places.device.summary()} {NOTE}", err=True)
    reports.show_data_age(folder.manifest, err=True)
    return not errors


def _write(places: PointList, folder: Folder, output: IO[bytes], as_json: bool) -> tuple[int, int, list[str]]:
    """How many rows and errors there were, and the first errors. In JSON, a row that cannot be read is its error."""
    rows, errors, answered = 0, 0, places.answered(folder.index)
    first_errors: list[str] = []
    opening = msgspec.json.encode({"snapshot": folder.manifest.snapshot, "note": NOTE})[:-1] + b',"results":[\n'
    output.write(opening if as_json else csv_bytes([places.header]))
    with terminal_progress().counting("Checking the list", places.most_rows, " rows") as advance:
        while batch := list(islice(answered, _ROWS_AT_A_TIME)):
            if as_json:
                results = (msgspec.json.encode(result or {"error": cells[-1]}) for cells, result in batch)
                output.write(b",\n" * bool(rows) + b",\n".join(results))
            else:
                output.write(csv_bytes(cells for cells, _ in batch))
            failed = [cells[-1] for cells, _ in batch if cells[-1]]
            rows, errors = rows + len(batch), errors + len(failed)
            first_errors = (first_errors + failed)[:_MOST_ERRORS_SHOWN]
            advance(len(batch))
    output.write(b"\n]}\n" if as_json else b"")
    return rows, errors, first_errors
