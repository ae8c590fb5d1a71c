"""The daily fetch: the FCC's files into S3, and then the manifest that starts resolve."""

import tempfile
from collections.abc import Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from tvws_rx.download.finding import table_in_zip
from tvws_rx.download.local_dump import require
from tvws_rx.download.remote_dump import Origin
from tvws_rx.errors import InputError, TvwsError
from tvws_rx.fcc import tables
from tvws_rx.manifest import FileVersion
from tvws_rx.pipeline.environment import FetchConfig
from tvws_rx.progress import Progress
from tvws_rx.settings import NO_UPDATES, SAME_SOURCE
from tvws_rx.store.connection import Store
from tvws_rx.store.control import Control
from tvws_rx.store.fetched import SUPPLIED_PREFIX, DumpManifest, FetchRecord, raw_key
from tvws_rx.versions import FORMAT_VERSION, RULES_VERSION

SUPPLIED_IN_BUCKET = "bucket"
# Both are far longer than a function can run, retries included.
_RESOLVE_OVERDUE = timedelta(hours=6)
_UNLISTED_FILE_AGE = timedelta(days=1)

Outcome = Literal["new_dump", "unchanged", "resolve_restarted"]


class FetchResult(Struct, frozen=True):
    outcome: Outcome
    sequence: int
    kept_copies: list[str]


class OvertakenError(TvwsError):
    """Another fetch wrote first. Which of the two saw newer files is unknown, so this one must start again."""


def fetch(store: Store, config: FetchConfig, now: datetime, progress: Progress) -> FetchResult:
    last = store.fetched.last_fetch() or FetchRecord(now)
    try:
        return _fetch(store, config, last, now, progress)
    except InputError as error:
        store.fetched.record_fetch(replace(last, attempted_at=now, error=str(error)))
        raise


def _fetch(store: Store, config: FetchConfig, last: FetchRecord, now: datetime, progress: Progress) -> FetchResult:
    settings = config.settings()
    previous, etag = store.fetched.current()
    raw_files = store.fetched.raw_files()
    stored = {
        name: sha for name, sha in (previous.tables if previous else {}).items() if raw_key(name, sha) in raw_files
    }
    known = {name: version for name, version in last.versions.items() if version.content_sha256 == stored.get(name)}

    with tempfile.TemporaryDirectory() as folder:
        origin = Origin(Path(folder), known, progress)
        versions = origin.station_tables(config.source, config.stations, now.date())
        versions |= origin.contours(config.source)
        updates, updates_place = _update_tables(store, origin, config)
        versions |= updates

        keepable = (tables.CONTOURS, *(() if settings.without_updates else tables.UPDATE_TABLES))
        kept = {name: stored[name] for name in keepable if name in stored and name not in versions}
        hashes = dict(sorted({**kept, **{name: each.content_sha256 for name, each in versions.items()}}.items()))
        if not settings.without_updates:
            require(hashes, tables.UPDATE_TABLES, f"{updates_place}, and no earlier copy is stored")
        for name, sha in hashes.items():
            if sha != stored.get(name):
                store.objects.upload(raw_key(name, sha), origin.path_of(name))

    control = store.control.read()
    # The count goes on even if the manifest has been deleted, or resolve would take new dumps for old ones.
    sequence = max(previous.sequence if previous else 0, control.decided_sequence) + 1
    manifest = DumpManifest(FORMAT_VERSION, sequence, now, RULES_VERSION, config.stations, settings, hashes)
    outcome: Outcome = "new_dump"
    if previous and previous == replace(manifest, sequence=previous.sequence, fetched_at=previous.fetched_at):
        manifest, outcome = (
            previous,
            "resolve_restarted" if _resolve_is_overdue(control, previous, now) else "unchanged",
        )
    if outcome != "unchanged" and not store.fetched.replace_manifest(manifest, etag):
        raise OvertakenError("Another fetch stored a dump first. The retry will compare with that one.")

    kept_since = {name: last.kept_copies.get(name) or last.succeeded_at or now for name in kept}
    store.fetched.record_fetch(FetchRecord(now, now, None, kept_since, versions))
    _delete_unlisted_files(store, raw_files, [hashes, stored], now)
    return FetchResult(outcome, manifest.sequence, sorted(kept))


def _update_tables(store: Store, origin: Origin, config: FetchConfig) -> tuple[dict[str, FileVersion], str]:
    """The ws_* tables that are to be had, and where they were looked for."""
    if config.updates == NO_UPDATES:
        return {}, ""
    if config.updates != SUPPLIED_IN_BUCKET:
        source = config.source if config.updates == SAME_SOURCE else config.updates
        return origin.update_tables(source), source
    place = f"s3://{store.objects.bucket_name}/{SUPPLIED_PREFIX}"
    supplied = [name for name in tables.UPDATE_TABLES if store.fetched.download_supplied(name, origin.path_of(name))]
    return {
        name: FileVersion(table_in_zip(name, origin.path_of(name)).content_sha256(), place) for name in supplied
    }, place


def _resolve_is_overdue(control: Control, manifest: DumpManifest, now: datetime) -> bool:
    """If every attempt at resolve failed, files that never change again would otherwise never be published."""
    if now - manifest.fetched_at < _RESOLVE_OVERDUE:
        return False
    refused = control.refused is not None and control.refused.sequence == manifest.sequence
    return bool(control.unannounced) or (control.decided_sequence < manifest.sequence and not refused)


def _delete_unlisted_files(
    store: Store, raw_files: Mapping[str, datetime], listings: list[dict[str, str]], now: datetime
) -> None:
    """The last manifest's files get one more day, as a resolve may be reading them. New ones may be another fetch's."""
    listed = {raw_key(name, sha) for hashes in listings for name, sha in hashes.items()}
    store.objects.delete([key for key, at in raw_files.items() if key not in listed and now - at > _UNLISTED_FILE_AGE])
