"""The lists of stations and findings. They are filtered in memory, and a page of stations is then read by key."""

from collections.abc import Sequence
from typing import Annotated

from aws_lambda_powertools.event_handler import Response
from aws_lambda_powertools.event_handler.openapi.params import Query
from msgspec import Raw

from tvws_rx.api.live import Live
from tvws_rx.api.paging import DEFAULT_LIMIT, Cursor, Limit, Page, place_of
from tvws_rx.api.routing import Routes, json_response
from tvws_rx.model import PlacedFinding, Station
from tvws_rx.rules import call_signs
from tvws_rx.store.snapshots import CatalogEntry

State = Annotated[str | None, Query(pattern="^[A-Za-z]{2}$", description="The station's state, such as WV")]


def add_routes(routes: Routes, live: Live) -> None:
    snapshots = live.store.snapshots

    @routes.add("GET", "/v1/stations", answer=Page[Station])
    def list_stations(
        state: State = None,
        channel: Annotated[int | None, Query(ge=2, le=69, description="The receive channel")] = None,
        source: Annotated[
            str | None, Query(max_length=40, description="The received station's ID or call sign")
        ] = None,
        whtspace_id: Annotated[str | None, Query(max_length=255)] = None,
        limit: Limit = DEFAULT_LIMIT,
        cursor: Cursor = None,
    ) -> Response[str]:
        """Stations, by facility ID."""
        place = place_of(cursor, live)
        catalog = live.loaded(place.snapshot, snapshots.catalog)
        sources = _sources_named(source, catalog) if source else None
        facility_ids = [
            entry.facility_id
            for entry in catalog
            if (state is None or entry.state == state.upper())
            and (channel is None or channel in entry.channels)
            and (whtspace_id is None or whtspace_id in entry.whtspace_ids)
            and (sources is None or not sources.isdisjoint(entry.sources))
        ]
        page = place.page_of(facility_ids, limit)
        stations = [Raw(each) for each in snapshots.stations_json(place.snapshot.location, page.items)]
        return json_response(Page(page.snapshot, stations, page.next_cursor))

    @routes.add("GET", "/v1/findings", answer=Page[PlacedFinding])
    def list_findings(
        code: Annotated[str | None, Query(max_length=40, description="Such as unknown_source")] = None,
        state: State = None,
        limit: Limit = DEFAULT_LIMIT,
        cursor: Cursor = None,
    ) -> Response[str]:
        """Findings: first those on the dump, then those on stations."""
        place = place_of(cursor, live)
        findings = [
            finding
            for finding in live.loaded(place.snapshot, snapshots.findings)
            if (code is None or finding.code == code.lower()) and (state is None or finding.state == state.upper())
        ]
        return json_response(place.page_of(findings, limit))


def _sources_named(key: str, catalog: Sequence[CatalogEntry]) -> set[tuple[int | None, str | None]]:
    sources = {source for entry in catalog for source in entry.sources}
    if key.strip().isdecimal():
        return {source for source in sources if source[0] == int(key)}
    return set(call_signs.matching(key, ((source[1], source) for source in sources if source[1])))
