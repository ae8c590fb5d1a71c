"""Resolves the newest fetched dump into a stored snapshot, and makes it live or holds it."""

import tempfile
from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple

import msgspec
from msgspec.structs import replace

from tvws_rx.download.finding import table_in_zip
from tvws_rx.download.local_dump import Dump
from tvws_rx.errors import InputError
from tvws_rx.manifest import Manifest, age_warnings
from tvws_rx.pipeline import guard
from tvws_rx.pipeline.announcements import finish_publications
from tvws_rx.pipeline.artifacts import make_artifacts
from tvws_rx.pipeline.environment import PublishConfig
from tvws_rx.pipeline.resolution import Resolution, resolve_dump
from tvws_rx.progress import Progress
from tvws_rx.rules.restrictions import restricting_zones
from tvws_rx.store.connection import Store
from tvws_rx.store.control import Control, Held, Refusal, Snapshot
from tvws_rx.store.fetched import DumpManifest, raw_key
from tvws_rx.store.snapshots import FINDINGS_INDEX, ZONES_INDEX


class PublishResult(NamedTuple):
    outcome: Literal["published", "held", "nothing_new"]
    control: Control


def publish_newest(store: Store, config: PublishConfig, now: datetime, progress: Progress) -> PublishResult:
    """An event only says that there may be work. Reading the manifest afresh makes events' order and number moot."""
    dump, _ = store.fetched.current()
    control = store.control.read()
    if dump is None or dump.sequence <= control.decided_sequence:
        return PublishResult("nothing_new", finish_publications(store, control))
    try:
        resolution = _resolve(store, dump, progress)
    except InputError as error:
        refusal = Refusal(dump.sequence, str(error))
        finish_publications(store, store.control.update(lambda current: _with_refusal(current, refusal)))
        raise

    progress("Drawing zones and writing the artifacts")
    manifest, files = make_artifacts(resolution, dump.fetched_at)
    snapshot = _snapshot_of(manifest, dump)
    files[ZONES_INDEX] = msgspec.json.encode(restricting_zones(resolution.stations))
    files[FINDINGS_INDEX] = msgspec.json.encode(resolution.findings)
    store.snapshots.write(snapshot.location, files, resolution.stations, resolution.filings, progress)

    def decide(current: Control) -> Control:
        if dump.sequence <= current.decided_sequence:
            return current
        newer_refusal = current.refused if current.refused and current.refused.sequence > dump.sequence else None
        decided = replace(current, decided_sequence=dump.sequence, held=None, refused=newer_refusal)
        if current.live and current.live.id == snapshot.id:
            return decided
        if reasons := _doubts(store, current, manifest, resolution, config):
            return replace(decided, held=Held(snapshot, tuple(reasons)))
        return decided.with_live(snapshot, "dump", now, config.keep_snapshots)

    control = finish_publications(store, store.control.update(decide), written=snapshot.location)
    if control.held and control.held.snapshot == snapshot:
        return PublishResult("held", control)
    return PublishResult("published" if control.live == snapshot else "nothing_new", control)


def _resolve(store: Store, dump: DumpManifest, progress: Progress) -> Resolution:
    with tempfile.TemporaryDirectory() as folder:
        files = {}
        for table, content_sha256 in dump.tables.items():
            path = Path(folder, f"{table}.zip")
            store.objects.download(raw_key(table, content_sha256), path)
            files[table] = table_in_zip(table, path)
        return resolve_dump(Dump(dump.database, files), dump.settings, dump.fetched_at.date(), progress)


def _with_refusal(control: Control, refusal: Refusal) -> Control:
    newest_known = max(control.decided_sequence, control.refused.sequence if control.refused else 0)
    return replace(control, refused=refusal) if refusal.sequence > newest_known else control


def _snapshot_of(manifest: Manifest, dump: DumpManifest) -> Snapshot:
    """Less any warning about age, which the status works out afresh each day."""
    of_age = age_warnings(manifest.database, manifest.newest_record_date, dump.fetched_at.date())
    return Snapshot(
        id=manifest.snapshot,
        sequence=dump.sequence,
        created_at=manifest.created_at,
        database=manifest.database,
        newest_record_date=manifest.newest_record_date,
        counts=manifest.counts,
        warnings=tuple(warning for warning in manifest.warnings if warning not in of_age),
    )


def _doubts(
    store: Store, control: Control, manifest: Manifest, resolution: Resolution, config: PublishConfig
) -> list[str]:
    reasons = list(guard.unreadable_rows(manifest, config))
    if live := control.live:
        reasons += guard.lost_protections(store.snapshots.all_stations(live.location), resolution.stations, config)
        reasons += guard.lost_update_rows(live.counts.update_rows, resolution.update_rows, config)
    if manifest.snapshot in control.rolled_back_ids:
        reasons.append("An operator has rolled back from this very snapshot before.")
    return reasons
