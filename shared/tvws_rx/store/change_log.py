"""The changes between live snapshots. They are kept apart from the snapshots, and for good."""

from collections.abc import Sequence
from datetime import datetime

import msgspec
from msgspec import Struct

from tvws_rx.rules.receive.changes import Difference
from tvws_rx.store.control import Cause, Publication
from tvws_rx.store.items import Item, Items

_CHANGES, _PUBLICATIONS = "changes", "publications"


class Change(Difference, frozen=True):
    """A station whose protections differ from those in the snapshot that was live before."""

    snapshot: str
    previous_snapshot: str
    published_at: datetime
    cause: Cause


class LogEntry(Struct, frozen=True):
    number: int
    snapshot: str
    published_at: datetime


def start_of(publication: int) -> str:
    """A position in the log that comes before all of this publication's changes, and after all earlier ones."""
    return f"{publication:08}"


class ChangeLog:
    def __init__(self, items: Items) -> None:
        self._items = items

    def record(self, publication: Publication, changes: Sequence[Change]) -> None:
        """Doing it twice does no harm."""
        start = start_of(publication.number)
        entry = LogEntry(publication.number, publication.snapshot.id, publication.published_at)
        items = [Item(_PUBLICATIONS, start, msgspec.json.encode(entry))]
        for change in changes:
            position, body = f"{start}#{change.facility_id:012}", msgspec.json.encode(change)
            items += [Item(_CHANGES, position, body), Item(f"{_CHANGES}#{change.facility_id}", position, body)]
        self._items.put_many(items)

    def publications(self, last: int) -> list[LogEntry]:
        items = self._items.between(_PUBLICATIONS, start_of(0), start_of(last))
        return [msgspec.json.decode(item.body, type=LogEntry) for item in items]

    def from_position(self, position: str, last_publication: int, limit: int) -> list[Item]:
        """Oldest first. An item's sort key is its position."""
        return self._items.between(_CHANGES, position, start_of(last_publication + 1), limit)

    def of_station(self, facility_id: int, last_publication: int, limit: int) -> list[Item]:
        """The newest ones, oldest first."""
        partition, end = f"{_CHANGES}#{facility_id}", start_of(last_publication + 1)
        return self._items.between(partition, start_of(0), end, limit, reverse=True)[::-1]
