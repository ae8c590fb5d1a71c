"""Downloads groups of tables: which folder to take them from, and what a missing one means."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from tvws_rx.download.addresses import addresses_of
from tvws_rx.download.http import Downloader, NotServedError
from tvws_rx.errors import InputError
from tvws_rx.fcc import tables
from tvws_rx.manifest import FileVersion
from tvws_rx.model import Database
from tvws_rx.progress import Progress


class Origin:
    """Saves each table as `<folder>/<table>.zip`, except those that are unchanged from `known`."""

    def __init__(self, folder: Path, known: Mapping[str, FileVersion], progress: Progress) -> None:
        self._folder, self._known, self._progress = folder, known, progress
        self._downloader = Downloader()

    def path_of(self, table: str) -> Path:
        return self._folder / f"{table}.zip"

    def station_tables(self, source: str, database: Database, today: date) -> dict[str, FileVersion]:
        """All from the first folder that has every required one, so that days are never mixed."""
        folders = addresses_of(source).station_folders(database, today)
        last = self._known.get(tables.FACILITY)
        if database == "lms" and last and (last_folder := last.url.rpartition("/")[0]) in folders:
            # A bad morning at the FCC must not bring back a day that is older than the one already fetched.
            folders = folders[: folders.index(last_folder) + 1]
        failures = []
        for folder in folders:
            versions: dict[str, FileVersion] = {}
            for table in tables.STATION_TABLES[database]:
                try:
                    versions[table] = self._get(table, folder)
                except NotServedError as error:
                    if table in tables.REQUIRED:
                        failures.append((len(versions), error))
                        break
            else:
                return versions
        _, fullest = max(failures, key=lambda failure: failure[0])
        others = f" None of the {len(folders) - 1} other folders tried has every table." if folders[1:] else ""
        raise InputError(f"{fullest}{others}")

    def update_tables(self, source: str) -> dict[str, FileVersion]:
        """Those that are served."""
        return self._those_served(tables.UPDATE_TABLES, addresses_of(source).cdbs)

    def contours(self, source: str) -> dict[str, FileVersion]:
        return self._those_served([tables.CONTOURS], addresses_of(source).contours)

    def _those_served(self, names: Sequence[str], folders: Sequence[str]) -> dict[str, FileVersion]:
        versions = {}
        for table in names:
            for folder in folders:
                try:
                    versions[table] = self._get(table, folder)
                except NotServedError:
                    continue
                break
        return versions

    def _get(self, table: str, folder: str) -> FileVersion:
        url = f"{folder}/{table}.zip"
        self._progress(f"Fetching {url}")
        return self._downloader.download(table, url, self.path_of(table), self._known.get(table))
