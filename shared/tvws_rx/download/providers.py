"""Turns the provider that a user names into local files: a folder, a zip, a base URL, `fcc` or `sample`."""

import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import TYPE_CHECKING

from tvws_rx.download.addresses import is_remote, terrain_address, updates_provider, without_login
from tvws_rx.download.finding import TERRAIN_FOLDER
from tvws_rx.download.local_dump import Dump, find_station_files, find_update_files, require
from tvws_rx.errors import InputError
from tvws_rx.fcc import tables
from tvws_rx.progress import Progress
from tvws_rx.settings import AUTO, NO_TERRAIN, NO_UPDATES, SAMPLE, StationsSetting

if TYPE_CHECKING:
    from tvws_rx.download.terrain_tiles import TileSupply

SAMPLE_FOLDER = Path(__file__).parents[1] / "sample"
TILE_ATTEMPTS = 3


def provider_name(provider: str | os.PathLike[str]) -> str:
    """A path object is always a path, even to a folder called `fcc`."""
    return provider if isinstance(provider, str) else str(Path(provider).absolute())


def local_path(provider: str) -> Path:
    return SAMPLE_FOLDER if provider == SAMPLE else Path(provider)


@contextmanager
def open_dump(
    provider: str, stations: StationsSetting, updates: str, today: date, progress: Progress
) -> Iterator[Dump]:
    """Downloads last only as long as the context."""
    updates = updates_provider(updates, provider)
    dump = Dump("cdbs", {}) if is_remote(provider) else find_station_files(local_path(provider), stations)
    database, files, warnings, failures = dump.database, dict(dump.files), list(dump.warnings), None
    if updates != NO_UPDATES and not is_remote(updates):
        files |= find_update_files(local_path(updates))
    with tempfile.TemporaryDirectory(prefix="tvws-rx-") as folder:
        if is_remote(provider) or is_remote(updates):
            # requests is slow to import, and local files do without it.
            from tvws_rx.download.downloader import Downloader
            from tvws_rx.download.remote_dump import RemoteDump
            from tvws_rx.download.table_downloads import Memory, TableDownloads

            downloads = TableDownloads(Path(folder), Downloader(progress=progress), Memory())
            remote = RemoteDump(downloads, today)
            if is_remote(provider):
                database = remote.get_stations(provider, stations)
            if is_remote(updates):
                remote.get_updates(updates)
            files |= {name: downloads.file_of(name) for name in remote.versions}
            warnings, failures = warnings + remote.warnings(), remote.failures
        if updates != NO_UPDATES:
            require(files, tables.UPDATE_TABLES, without_login(updates), failures)
        yield Dump(database, files, warnings)


def open_terrain(setting: str, provider: str) -> "TileSupply | None":
    """A local dump's own terrain folder is its default. Downloaded tiles are kept in the user's cache folder."""
    address = terrain_address(setting, provider)
    own_folder = _own_terrain(local_path(provider)) if setting == AUTO and not is_remote(provider) else None
    if address == NO_TERRAIN and own_folder is None:
        return None
    from tvws_rx.download.terrain_tiles import FolderCache, LocalTiles, RemoteTiles

    if own_folder:
        return LocalTiles(own_folder)
    if is_remote(address):
        from platformdirs import user_cache_path

        from tvws_rx.download.downloader import Downloader

        cache = FolderCache(user_cache_path("tvws-rx", appauthor=False) / TERRAIN_FOLDER)
        return RemoteTiles(address, cache, Downloader(attempts=TILE_ATTEMPTS))
    if not Path(address).is_dir():
        raise InputError(
            f"The terrain setting takes a folder of tiles, a base URL, aws or none, and {address} is no folder."
        )
    return LocalTiles(Path(address))


def _own_terrain(dump: Path) -> Traversable | None:
    if not (dump.is_file() and zipfile.is_zipfile(dump)):
        return dump / TERRAIN_FOLDER if (dump / TERRAIN_FOLDER).is_dir() else None
    # Zipping a folder puts everything one level down.
    root = zipfile.Path(dump)
    return next((each / TERRAIN_FOLDER for each in (root, *root.iterdir()) if (each / TERRAIN_FOLDER).exists()), None)
