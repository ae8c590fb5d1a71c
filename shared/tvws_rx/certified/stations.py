"""fcc_tv_station: every TV transmitter in the United States and across its borders. Coordinates are NAD83."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from tvws_rx.certified import lists, rows
from tvws_rx.certified.rows import CHANNEL, NUMBER, TEXT
from tvws_rx.delimited.columns import Column, content
from tvws_rx.errors import InputError
from tvws_rx.fcc import values
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.fcc.lms import services
from tvws_rx.rules.filed_numbers import filed_number
from tvws_rx.rules.records import Antenna, Authority, Broadcaster, Facility, Standing, StationRecords, Transmitter

_OPTIONAL = Column(required=False)
# Canadian rows give a channel's lower edge as its centre frequency, so only the channel is read.
_COLUMNS = {
    "facility_id": TEXT,
    "latitude": NUMBER,
    "longitude": NUMBER,
    "file_number": _OPTIONAL,
    "channel": CHANNEL,
    "service_type": TEXT,
    "country_code": TEXT,
    "state": _OPTIONAL,
    "city": _OPTIONAL,
    "callsign": TEXT,
    **dict.fromkeys(("erp_kw", "antenna_rotation", "height_amsl", "height_agl", "height_aat", "antenna_pattern"), TEXT),
}
_UNITED_STATES = ("USA", "US", "")
_LOW_POWER = services.LOW_POWER | {services.REPLACEMENT_TRANSLATOR}


class ListedStations(NamedTuple):
    """`others` are the transmitters with no US facility ID. A pattern's ID is its text."""

    records: StationRecords
    others: list[Broadcaster]


class _Row(NamedTuple):
    broadcaster: Broadcaster
    city: str | None
    state: str | None


def read_stations(reader: DumpReader) -> ListedStations:
    table, lines = rows.open_list(reader, lists.STATIONS, _COLUMNS)
    by_facility: defaultdict[int | None, list[_Row]] = defaultdict(list)
    for line, cells in lines:
        try:
            row = _row(*cells)
        except ValueError as error:
            table.reject(line, str(error))
            continue
        service = row.broadcaster.transmitter.service
        if service not in services.KNOWN and row.broadcaster.country is None:
            reader.unknown_codes(table, "service", "are taken as full-power digital stations")[service] += 1
        if service != services.AUXILIARY:
            by_facility[row.broadcaster.facility_id].append(row)
    if not by_facility:
        raise InputError(f"{table.file.label} has no row that can be read.")
    ranked = {key: sorted(set(found), key=_main_first) if found[1:] else found for key, found in by_facility.items()}
    facilities = {key: _facility(key, found[0]) for key, found in ranked.items() if key}
    transmitters = {key: [each.broadcaster.transmitter for each in ranked[key]] for key in facilities}
    codes = {key: each.service for key, each in facilities.items()}
    others = [each.broadcaster for each in ranked.get(None, ())]
    return ListedStations(StationRecords("certified", facilities, transmitters, codes), others)


def pattern_points(pattern: str) -> Sequence[tuple[str, str]]:
    """From `azimuth:field,...`, in any order. An azimuth just west of north may be negative."""
    points = (each.partition(":") for each in pattern.split(",") if each.strip())
    return [(_turned(azimuth) if "-" in azimuth else azimuth, field) for azimuth, _, field in points]


def _turned(azimuth: str) -> str:
    azimuth_deg = filed_number(azimuth)
    return str(azimuth_deg + 360) if azimuth_deg and azimuth_deg < 0 else azimuth


def _row(*cells: str) -> _Row:
    facility_id, latitude, longitude, file_number, channel, service, country, state, city, call_sign, *antenna = cells
    erp_kw, rotation_deg, above_sea_m, above_ground_m, above_terrain_m, pattern = antenna
    service, country = values.code(service), values.code(country)
    transmitter = Transmitter(
        application_id=values.text(file_number) or "",
        site_number=0,
        service=service,
        low_power=service in _LOW_POWER,
        analog=service in services.ANALOG,
        channel=rows.channel(channel),
        location=rows.place(latitude, longitude),
        # With no pattern, an antenna is round, whatever its rotation.
        antenna=Antenna(
            "", erp_kw, rotation_deg, above_sea_m, above_ground_m, above_terrain_m, False, content(pattern)
        ),
        authority=Authority.LICENCE,
        database="certified",
    )
    if country in _UNITED_STATES:
        broadcaster = Broadcaster(
            values.or_none(values.facility_id, facility_id), rows.call_sign(call_sign), transmitter
        )
    else:
        # Abroad, a facility ID may be 0, or that of a US station.
        broadcaster = Broadcaster(None, rows.call_sign(call_sign), transmitter, country[:3])
    return _Row(broadcaster, values.text(city), values.code(state) or None)


def _main_first(row: _Row) -> tuple[bool, bool, bool, str]:
    """A station may also have replacement translators, or an analog transmitter that it is giving up."""
    each = row.broadcaster.transmitter
    return each.service == services.REPLACEMENT_TRANSLATOR, each.low_power, each.analog, repr(row)


def _facility(facility_id: int, main: _Row) -> Facility:
    transmitter = main.broadcaster.transmitter
    return Facility(
        facility_id=facility_id,
        call_sign=main.broadcaster.call_sign,
        service=transmitter.service,
        low_power=transmitter.service in services.LOW_POWER,
        standing=Standing.LICENSED,
        channel=transmitter.channel,
        city=main.city,
        state=main.state,
        source=None,
    )
