"""LMS: stations from facility, and their transmitters from their licence filings. Coordinates are NAD83.

The filing tables hold every service's every application, so each is streamed and only the wanted rows are kept.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from msgspec import Struct
from msgspec.structs import replace

from tvws_rx.delimited import columns as shapes
from tvws_rx.delimited import dates
from tvws_rx.delimited.columns import Column
from tvws_rx.delimited.files import TableFile
from tvws_rx.delimited.reader import Table
from tvws_rx.fcc import tables, values
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.fcc.facilities import facility_id_of, more_protective, source_with_id, standing_of
from tvws_rx.fcc.lms_applications import Application, read_applications
from tvws_rx.model import StationReference
from tvws_rx.rules.records import Facility, Standing, StationRecords, Transmitter

_LOW_POWER_SERVICES = frozenset({"LPD", "LPT", "LPX", "LPA", "DCA"})
_TV_SERVICES = _LOW_POWER_SERVICES | {"DTV", "DTS"}

_FACILITY = {
    "facility_id": Column(shapes.WHOLE_NUMBER, key=True),
    "service_code": Column(shapes.CODE),
    "last_update_ts": Column(shapes.DATE, required=False),
    "active_ind": Column(shapes.LETTER, required=False),
    "callsign": Column(shapes.CALL_SIGN),
    "facility_status": Column(shapes.CODE),
    "channel": Column(shapes.WHOLE_NUMBER),
    "community_served_city": Column(),
    "community_served_state": Column(shapes.STATE),
    "primary_station": Column(shapes.CALL_SIGN),
    "latest_filing_version_id": Column(shapes.TOKEN),
    "license_filing_id": Column(shapes.TOKEN),
}
_VERSIONS = {
    "filing_version_id": Column(shapes.TOKEN, key=True),
    "license_filing_id": Column(shapes.TOKEN),
    "auth_type_code": Column(shapes.CODE),
    "current_status_code": Column(shapes.CODE),
    "active_ind": Column(shapes.LETTER, required=False),
    "status_date": Column(shapes.DATE, required=False),
}
_GRANTED_LICENCE = ("L", "GRA")


class _Station(Struct, frozen=True):
    facility: Facility
    active: bool
    latest_version_id: str
    licence_id: str
    line: int


def is_lms_facility_table(file: TableFile) -> bool:
    header = Table(file, _FACILITY).header or ()
    return len(_FACILITY.keys() & header) > 3


def read_lms(reader: DumpReader) -> StationRecords:
    table = reader.open(tables.FACILITY, _FACILITY)
    stations = _read_stations(table, reader.record_dates(table))
    standing = [station for station in stations if station.facility.standing is not Standing.UNLICENSED]
    licences = _licence_versions(reader, standing)
    wanted = {station.latest_version_id for station in standing}.union(*licences.values())
    filings = read_applications(reader, wanted)

    facilities = {station.facility.facility_id: station.facility for station in stations}
    transmitters = {}
    for station in standing:
        facility = station.facility
        version_id = _version_in_force(station, licences[facility.facility_id], filings, table)
        named = (
            filings[each].terms_for(facility.facility_id) for each in (version_id, station.latest_version_id) if each
        )
        if source_id := next(filter(None, (terms.source_id for terms in named)), None):
            facilities[facility.facility_id] = replace(facility, source=StationReference(source_id))
        if version_id:
            transmitters[facility.facility_id] = list(_transmitters(facility, version_id, filings[version_id]))
    return StationRecords("lms", facilities, transmitters, services={})


def _read_stations(table: Table, date_fields: set[str]) -> list[_Station]:
    stations: dict[int, _Station] = {}
    for line, row in table.rows(table.named_positions()):
        facility_id, service = facility_id_of(table, line, row[0]), values.code(row[1])
        if facility_id is None or service not in _TV_SERVICES:
            continue
        updated, active, call_sign, status, channel, city, state, primary, version_id, licence_id = row[2:]
        date_fields.add(updated)
        facility = Facility(
            facility_id,
            values.call_sign(call_sign),
            service,
            service in _LOW_POWER_SERVICES,
            standing_of(status),
            table.value(line, "channel", values.whole_number, channel) or None,
            values.text(city),
            values.code(state) or None,
            _primary_station(primary),
        )
        station = _Station(facility, values.code(active) != "N", version_id.strip(), licence_id.strip(), line)
        kept = stations.get(facility_id)
        stations[facility_id] = _one_of(table, kept, station) if kept else station
    return list(stations.values())


def _one_of(table: Table, kept: _Station, other: _Station) -> _Station:
    if kept.active == other.active and kept.facility != other.facility:
        return kept if more_protective(table, other.line, kept.facility, other.facility) is kept.facility else other
    return max(kept, other, key=lambda station: (station.active, station.latest_version_id, station.licence_id))


def _primary_station(field: str) -> StationReference | None:
    """Some rows have a facility ID here, and some a call sign."""
    try:
        return source_with_id(field)
    except ValueError:
        return StationReference(call_sign=values.call_sign(field))


def _licence_versions(reader: DumpReader, stations: Collection[_Station]) -> dict[int, list[str]]:
    """Each station's granted licences: its latest filing if that is one, then the others, newest first."""
    table = reader.open(tables.FILING_VERSIONS, _VERSIONS)
    latest_ids = {station.latest_version_id for station in stations}
    licence_ids = {station.licence_id for station in stations} - {""}
    granted_latest, granted_by_licence = set(), defaultdict(set)
    for _, (version_id, licence_id, auth_type, status, active, status_date) in table.rows(table.named_positions()):
        version_id, licence_id = version_id.strip(), licence_id.strip()
        wanted = version_id in latest_ids or licence_id in licence_ids
        if wanted and (values.code(auth_type), values.code(status)) == _GRANTED_LICENCE:
            granted_latest.add(version_id)
            granted_by_licence[licence_id].add((values.code(active) != "N", status_date, version_id))
    granted_on = dates.parse_dates({field for versions in granted_by_licence.values() for _, field, _ in versions})

    licences = {}
    for station in stations:
        versions = granted_by_licence.get(station.licence_id, ()) if station.licence_id else ()
        ranked = sorted(
            ((active, str(granted_on[field] or ""), each) for active, field, each in versions), reverse=True
        )
        latest = [station.latest_version_id] if station.latest_version_id in granted_latest else []
        licences[station.facility.facility_id] = latest + [version_id for _, _, version_id in ranked]
    return licences


def _version_in_force(station: _Station, licences: list[str], filings: Mapping[str, Application], table: Table) -> str:
    """The first licence that has a location: a renewal may have none. Blank if there is no such filing."""
    for version_id in licences:
        if filings[version_id].sites:
            return version_id
    facility, latest = station.facility, filings.get(station.latest_version_id)
    # A doubtful site protects better than none. A filing for another channel is surely not on the air yet.
    on_its_channel = latest and latest.sites and latest.terms_for(facility.facility_id).channel == facility.channel
    if facility.standing is Standing.LICENSED and on_its_channel:
        problem = f"facility {facility.facility_id} is licensed, but no granted licence with a location was found"
        table.note("licence_not_found", station.line, f"{problem}, so its latest filing gives its site")
        return station.latest_version_id
    return ""


def _transmitters(facility: Facility, version_id: str, filing: Application) -> Iterator[Transmitter]:
    channel = filing.terms_for(facility.facility_id).channel
    for site in filing.sites:
        yield Transmitter(
            version_id, site.number, facility.service, facility.low_power, channel, site.location, site.antenna
        )
