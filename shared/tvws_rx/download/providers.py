"""Turns what a user names as a source into local files: a folder, a zip, a base URL, `fcc` or `sample`."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from tvws_rx.delimited.files import TableFile
from tvws_rx.download.addresses import is_remote
from tvws_rx.download.finding import table_in_zip
from tvws_rx.download.local_dump import Dump, find_station_files, find_update_files, require
from tvws_rx.fcc import tables
from tvws_rx.model import Database
from tvws_rx.progress import Progress
from tvws_rx.settings import NO_UPDATES, SAME_SOURCE, SAMPLE

_SAMPLE_FOLDER = Path(__file__).parents[1] / "sample"


def source_name(source: str | os.PathLike[str]) -> str:
    """A path object is always a path, even to a folder called `fcc`."""
    return source if isinstance(source, str) else str(Path(source).absolute())


def local_path(source: str) -> Path:
    return _SAMPLE_FOLDER if source == SAMPLE else Path(source)


@contextmanager
def open_dump(source: str, database: Database | None, updates: str, today: date, progress: Progress) -> Iterator[Dump]:
    """Downloads last only as long as the context."""
    updates = source if updates == SAME_SOURCE else updates
    with tempfile.TemporaryDirectory(prefix="tvws-rx-") as downloads:
        if is_remote(source) or is_remote(updates):
            from tvws_rx.download.remote_dump import Origin  # urllib3 is slow to import, and local files do without it.

            origin = Origin(Path(downloads), {}, progress)

        def downloaded(names: list[str]) -> dict[str, TableFile]:
            return {name: table_in_zip(name, origin.path_of(name)) for name in names}

        if is_remote(source):
            database = database or "cdbs"
            names = [*origin.station_tables(source, database, today), *origin.contours(source)]
            dump = Dump(database, downloaded(names))
        else:
            dump = find_station_files(local_path(source), database)

        files = dict(dump.files)
        if updates != NO_UPDATES:
            remote = is_remote(updates)
            files |= downloaded([*origin.update_tables(updates)]) if remote else find_update_files(local_path(updates))
            require(files, tables.UPDATE_TABLES, updates)
        yield Dump(dump.database, files)
