"""What changed between snapshots, and one station's history."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Annotated

import msgspec
from aws_lambda_powertools.event_handler import Response
from aws_lambda_powertools.event_handler.openapi.params import Query
from msgspec import Meta, Raw, Struct
from msgspec.structs import replace

from tvws_rx import limits
from tvws_rx.api.live import Live
from tvws_rx.api.paging import DEFAULT_LIMIT, Cursor, Limit, decode_cursor, encode_cursor
from tvws_rx.api.problems import bad_parameter
from tvws_rx.api.routing import Routes, json_response
from tvws_rx.api.station import facility_id_in_path, no_such_station
from tvws_rx.lookups.page import Page
from tvws_rx.model import Filing
from tvws_rx.store.change_log import Change, LogEntry, start_of
from tvws_rx.store.items import Item

Since = Annotated[str | None, Query(max_length=40, description="A snapshot ID, or an ISO 8601 date or time (UTC)")]


class _Position(Struct, array_like=True):
    """Where a page starts in the log, and the last publication that its list covers."""

    snapshot: Annotated[str, Meta(pattern=r"\A[0-9a-f]{16}\Z")]
    last_publication: Annotated[int, Meta(ge=0, lt=10**7)]
    start: Annotated[str, Meta(pattern=r"\A[0-9#-]{8,30}\Z")]


class History(Struct):
    snapshot: str
    facility_id: int
    filings: list[Filing]
    changes: list[Change]


def add_routes(routes: Routes, live: Live) -> None:
    log, snapshots = live.store.changes, live.store.snapshots

    @routes.add("GET", "/v1/changes", answer=Page[Change])
    def list_changes(since: Since = None, limit: Limit = DEFAULT_LIMIT, cursor: Cursor = None) -> Response[str]:
        """Stations whose protections were added, removed or changed, oldest first.

        With a snapshot ID, the changes after that snapshot. With a date or time, those from then on.
        """
        live.snapshot()
        position = decode_cursor(cursor, _Position) if cursor else _first_position(since, live)
        live.answering_from = position.snapshot
        found = log.from_position(position.start, position.last_publication, limit + 1)
        next_cursor = encode_cursor(replace(position, start=found[limit].sk)) if len(found) > limit else None
        return routes.page_response(Page(position.snapshot, _changes(found[:limit]), next_cursor))

    @routes.add("GET", "/v1/stations/<station>/history", answer=History)
    def get_history(station: str) -> Response[str]:
        """The operator's filings, and the changes seen between snapshots, oldest first.

        A station that is no longer licensed can still be asked for by facility ID.
        """
        last = live.control().announced_publications()
        snapshot = live.snapshot()
        facility_id = facility_id_in_path(station, snapshot, live)
        filings = snapshots.filings_json(snapshot.location, facility_id)
        changes = _changes(log.of_station(facility_id, last, limits.HISTORY_CHANGES))
        if not (filings or changes or snapshots.station(snapshot.location, facility_id)):
            raise no_such_station(station, snapshot, live)
        return json_response(
            {"snapshot": snapshot.id, "facility_id": facility_id, "filings": Raw(filings or b"[]"), "changes": changes}
        )


def _changes(items: Sequence[Item]) -> list[Change]:
    return [msgspec.json.decode(item.body, type=Change) for item in items]


def _first_position(since: str | None, live: Live) -> _Position:
    """Until a publication's changes are all stored, the list names the snapshot before it, so no client skips them."""
    # The client may be acting on an event that is newer than the cached pointer.
    control = live.control(fresh=True)
    newest, last = live.snapshot(), control.announced_publications()
    reached = (control.unannounced[0].previous if control.unannounced else None) or newest
    first = _first_publication(since, live.store.changes.publications(last), newest.id, last) if since else 0
    return _Position(reached.id, last, start_of(first))


def _first_publication(since: str, entries: Sequence[LogEntry], live_id: str, last: int) -> int:
    if numbers := [entry.number for entry in entries if entry.snapshot == since]:
        return numbers[-1] + 1
    if since == live_id:
        return last + 1
    try:
        # An unescaped + in a time zone arrives as a space.
        moment = datetime.fromisoformat(since.replace(" ", "+") if "T" in since else since)
    except ValueError:
        raise bad_parameter(
            "since", "neither a snapshot that has been live here nor an ISO 8601 date or time"
        ) from None
    moment = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    return next((entry.number for entry in entries if entry.published_at >= moment), last + 1)
