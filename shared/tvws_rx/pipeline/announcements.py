"""What follows a move of the live pointer: changes, the event, and clean-up. Any later run finishes what one left."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

import boto3
import msgspec
from msgspec.structs import asdict, replace

from tvws_rx.rules.changes import Difference, differences
from tvws_rx.store.change_log import Change
from tvws_rx.store.connection import PATIENT, Store
from tvws_rx.store.control import Control, Publication, sequence_of
from tvws_rx.versions import FORMAT_VERSION

EVENT_SOURCE = "tvws-rx"
EVENT_TYPE = "Protections Changed"


class EventNotSentError(Exception):
    """EventBridge took the call but not the event."""


def finish_publications(store: Store, control: Control, written: str | None = None) -> Control:
    """`written` is a location that this run wrote, perhaps after another run had already cleaned it up."""
    while control.unannounced:
        publication = control.unannounced[0]
        _announce(store, publication)
        control = store.control.update(partial(_without, publication))
    in_use = control.locations_in_use()
    for location in sorted(store.snapshots.locations().union([written] if written else []) - in_use):
        # A later dump's location may be one that another run is still filling.
        if sequence_of(location) <= control.decided_sequence:
            store.snapshots.delete(location)
    return control


def _without(publication: Publication, control: Control) -> Control:
    return replace(control, unannounced=tuple(each for each in control.unannounced if each != publication))


def _announce(store: Store, publication: Publication) -> None:
    """The first snapshot has an event, but is the baseline of the change log."""
    snapshot, previous = publication.snapshot, publication.previous
    before = store.snapshots.all_stations(previous.location) if previous else []
    found = list(differences(before, store.snapshots.all_stations(snapshot.location)))
    changes = [
        Change(
            **asdict(difference),
            snapshot=snapshot.id,
            previous_snapshot=previous.id,
            published_at=publication.published_at,
            cause=publication.cause,
        )
        for difference in found
        if previous
    ]
    store.changes.record(publication, changes)
    if found:
        _send_event(store, publication, found)


def _send_event(store: Store, publication: Publication, found: Sequence[Difference]) -> None:
    kinds = Counter(difference.kind for difference in found)
    detail = {
        "format_version": FORMAT_VERSION,
        "publication": publication.number,
        "cause": publication.cause,
        "snapshot": publication.snapshot.id,
        "previous_snapshot": publication.previous and publication.previous.id,
        "stations": {"added": kinds["added"], "removed": kinds["removed"], "changed": kinds["changed"]},
        "bucket": store.objects.bucket_name,
    }
    response = boto3.client("events", config=PATIENT).put_events(
        Entries=[{"Source": EVENT_SOURCE, "DetailType": EVENT_TYPE, "Detail": msgspec.json.encode(detail).decode()}]
    )
    if response.get("FailedEntryCount"):
        raise EventNotSentError(str(response["Entries"]))
