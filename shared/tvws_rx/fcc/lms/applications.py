"""LMS's application_facility: which facilities an application is for, on what channel, and from what source."""

from collections.abc import Collection, Container
from itertools import compress

from msgspec import Struct

from tvws_rx.delimited import columns as shapes
from tvws_rx.delimited.columns import Column
from tvws_rx.fcc import tables, values
from tvws_rx.fcc.dump_reader import DumpReader

_COLUMNS = {
    "afac_application_id": Column(shapes.TOKEN, key=True),
    "active_ind": Column(shapes.LETTER, required=False),
    "afac_facility_id": Column(shapes.WHOLE_NUMBER, required=False),
    "afac_channel": Column(shapes.WHOLE_NUMBER),
    "afac_primary_station_facility_id": Column(shapes.WHOLE_NUMBER),
}


class Terms(Struct, frozen=True, gc=False):
    """A row with no facility ID holds for whichever facility points at its application."""

    facility_id: int | None = None
    active: bool = False
    channel: int | None = None
    source_id: int | None = None


class Applications(dict[str, tuple[Terms, ...]]):
    """By application ID. One may cover several facilities, as when they share a channel."""

    def terms(self, application_id: str, facility_id: int) -> Terms:
        """Inactive rows count only where there is no other."""
        rows = (each for each in self.get(application_id, ()) if each.facility_id in (facility_id, None))
        return max(
            rows, key=lambda t: (t.active, t.facility_id or 0, t.channel or 0, t.source_id or 0), default=Terms()
        )

    def is_for_others(self, application_id: str, facility_id: int) -> bool:
        rows = self.get(application_id, ())
        return bool(rows) and all(each.facility_id not in (facility_id, None) for each in rows)


def read_applications(reader: DumpReader, wanted_ids: Container[int], listed_ids: Collection[int]) -> Applications:
    """Those of the wanted facilities. `listed_ids` are all that the facility table has."""
    table = reader.open(tables.APPLICATION_FACILITIES, _COLUMNS)
    applications, named_ids = Applications(), set()
    # A station's applications mostly say the same, so they share one object.
    shared: dict[tuple[Terms, ...], tuple[Terms, ...]] = {}
    for batch in table.batches(table.named_positions()):
        facility_ids = list(map(values.number_or_blank, batch.column("afac_facility_id")))
        named_ids.update(facility_ids)
        is_wanted = [each is None or each in wanted_ids for each in facility_ids]
        wanted = batch.where(is_wanted)
        rows = map(
            Terms,
            compress(facility_ids, is_wanted),
            (values.code(each) != "N" for each in wanted.column("active_ind")),
            (each or None for each in table.values(wanted, "afac_channel", values.whole_number)),
            table.values(wanted, "afac_primary_station_facility_id", values.facility_id),
        )
        for application_id, terms in zip(map(str.strip, wanted.column("afac_application_id")), rows, strict=True):
            together = (*applications.get(application_id, ()), terms)
            applications[application_id] = shared.setdefault(together, together)
    unlisted = (each not in listed_ids for each in named_ids if each)
    reader.checks.count("transmitters_without_facility", tables.FACILITY, unlisted)
    return applications
