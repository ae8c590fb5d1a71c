"""CDBS: the facility and tv_eng_data tables. Neither has a header row, and coordinates are NAD27."""

from collections import defaultdict
from collections.abc import Mapping

from tvws_rx.fcc import columns as shapes
from tvws_rx.fcc import tables, values
from tvws_rx.fcc.columns import Column, Positions
from tvws_rx.fcc.facilities import facility_id_of, more_protective, standing_of
from tvws_rx.fcc.reading import Reading
from tvws_rx.fcc.table import Table
from tvws_rx.geo.datum import ToNad83
from tvws_rx.model import StationReference
from tvws_rx.records import Antenna, Facility, StationRecords, Transmitter

LOW_POWER_SERVICES = frozenset({"LD", "TX", "DC", "CA"})
_TV_SERVICES = LOW_POWER_SERVICES | {"DT", "TV", "DD", "DS", "DX", "TB"}
# A current licence, and a pending application for one.
_LICENCE_RECORDS = frozenset({("C", "LIC"), ("P", "APP")})
_DISTRIBUTED_SYSTEM = "DD"
_DATE_COLUMN = "last_change_date"

_Layout = Mapping[str, tuple[int, Column]]
_FACILITY: _Layout = {
    "facility_id": (14, Column(shapes.WHOLE_NUMBER, key=True)),
    "fac_service": (10, Column(shapes.CODE)),
    _DATE_COLUMN: (29, Column(shapes.DATE, required=False)),
    "comm_city": (0, Column()),
    "comm_state": (1, Column(shapes.STATE)),
    "fac_callsign": (5, Column(shapes.CALL_SIGN)),
    "fac_channel": (6, Column(shapes.WHOLE_NUMBER)),
    "fac_status": (16, Column(shapes.CODE)),
    "assoc_facility_id": (20, Column(shapes.WHOLE_NUMBER)),
    # Read only to tell where a stray | fell.
    "fac_country": (8, Column(shapes.STATE, required=False)),
}
_OLD_FACILITY_DATE_POSITION = 28
_ENGINEERING: _Layout = {
    "facility_id": (21, Column(shapes.WHOLE_NUMBER, key=True)),
    "eng_record_type": (19, Column(shapes.LETTER)),
    "tv_dom_status": (51, Column(shapes.CODE)),
    _DATE_COLUMN: (72, Column(shapes.DATE, required=False)),
    "application_id": (5, Column(shapes.WHOLE_NUMBER)),
    "vsd_service": (55, Column(shapes.CODE)),
    "station_channel": (66, Column(shapes.WHOLE_NUMBER)),
    "site_number": (70, Column(shapes.WHOLE_NUMBER)),
    "lat_deg": (28, Column(shapes.WHOLE_NUMBER)),
    "lat_min": (30, Column(shapes.WHOLE_NUMBER)),
    "lat_sec": (31, Column(shapes.NUMBER)),
    "lat_dir": (29, Column(shapes.NORTH_SOUTH)),
    "lon_deg": (32, Column(shapes.WHOLE_NUMBER)),
    "lon_min": (34, Column(shapes.WHOLE_NUMBER)),
    "lon_sec": (35, Column(shapes.NUMBER)),
    "lon_dir": (33, Column(shapes.EAST_WEST)),
    "antenna_id": (3, Column(shapes.WHOLE_NUMBER, required=False)),
    "effective_erp": (15, Column(shapes.NUMBER, required=False)),
    "ant_rotation": (57, Column(shapes.NUMBER, required=False)),
    "rcamsl_horiz_mtr": (56, Column(shapes.NUMBER, required=False)),
    "hag_rc_mtr": (26, Column(shapes.NUMBER, required=False)),
    "haat_rc_mtr": (24, Column(shapes.NUMBER, required=False)),
}


def read_cdbs(reading: Reading, to_nad83: ToNad83) -> StationRecords:
    facilities, other_services = _read_facilities(reading)
    return StationRecords("cdbs", facilities, _read_transmitters(reading, to_nad83), other_services)


def _open(reading: Reading, name: str, layout: _Layout) -> tuple[Table, Positions]:
    columns = {column_name: column for column_name, (_, column) in layout.items()}
    table = reading.open(name, columns, starts_with_text=name == tables.FACILITY)
    if table.header:
        return table, table.named_positions()
    positions = {column_name: position for column_name, (position, _) in layout.items()}
    if table.is_empty:
        return table, positions
    if name == tables.FACILITY and _is_old_facility_layout(table):
        positions[_DATE_COLUMN] = _OLD_FACILITY_DATE_POSITION
    if table.share_that_fits(positions) < 0.5:
        needed = max(positions.values()) + 1
        narrow = f"its rows have {table.width} fields, and at least {needed} are needed"
        raise table.fits_no_layout(narrow if table.width < needed else "its columns do not hold what CDBS puts there")
    table.layout = f"CDBS order, {table.width} columns"
    return table, positions


def _is_old_facility_layout(table: Table) -> bool:
    """Older files lack the virtual channel, so the date comes one sooner, even if a column was added after it."""
    position = _OLD_FACILITY_DATE_POSITION
    return table.width == position + 1 or (
        table.width > position and any(shapes.DATE.fullmatch(fields[position].strip()) for fields in table.sample)
    )


def _read_facilities(reading: Reading) -> tuple[dict[int, Facility], dict[int, str]]:
    table, positions = _open(reading, tables.FACILITY, _FACILITY)
    facilities: dict[int, Facility] = {}
    other_services: dict[int, str] = {}
    dates = reading.record_dates(table)
    for line, row in table.rows(positions):
        facility_id, service = facility_id_of(table, line, row[0]), values.code(row[1])
        if facility_id is None:
            continue
        dates.add(row[2])
        if service not in _TV_SERVICES:
            other_services[facility_id] = service
            continue
        city, state, call_sign, channel, status, source = row[3:9]
        source_id = table.value(line, "assoc_facility_id", values.facility_id, source) if source else None
        facility = Facility(
            facility_id,
            values.call_sign(call_sign),
            service,
            service in LOW_POWER_SERVICES,
            standing_of(status),
            table.value(line, "fac_channel", values.whole_number, channel) or None,
            values.text(city),
            values.code(state) or None,
            StationReference(source_id) if source_id else None,
        )
        kept = facilities.get(facility_id)
        facilities[facility_id] = more_protective(table, line, kept, facility) if kept else facility
    return facilities, other_services


def _read_transmitters(reading: Reading, to_nad83: ToNad83) -> dict[int, list[Transmitter]]:
    table, positions = _open(reading, tables.ENGINEERING, _ENGINEERING)
    transmitters: defaultdict[int, set[Transmitter]] = defaultdict(set)
    dates = reading.record_dates(table)
    for line, row in table.rows(positions):
        facility_id = facility_id_of(table, line, row[0])
        dates.add(row[3])
        if facility_id is None or (values.code(row[1]), values.code(row[2])) not in _LICENCE_RECORDS:
            continue
        service = values.code(row[5])
        site_number = table.value(line, "site_number", values.whole_number, row[7]) or 0
        if service == _DISTRIBUTED_SYSTEM and site_number == 0:
            continue  # A reference point, where nothing transmits.
        nad27 = table.value(line, "the coordinates", values.point, row[8:16])
        transmitter = Transmitter(
            application_id=str(values.or_none(values.whole_number, row[4]) or ""),
            site_number=site_number,
            service=service,
            low_power=service in LOW_POWER_SERVICES,
            channel=table.value(line, "station_channel", values.whole_number, row[6]),
            location=nad27 and to_nad83(nad27),
            antenna=Antenna(*row[16:]),
        )
        transmitters[facility_id].add(transmitter)
    return {facility_id: list(found) for facility_id, found in transmitters.items()}
