"""protections.csv, findings.csv and tvtranslator.csv."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from msgspec.structs import astuple

from tvws_rx.exports.csv_text import csv_bytes
from tvws_rx.geo.geodesic import distance_km
from tvws_rx.model import Database, PlacedFinding, Point, Station
from tvws_rx.rules.filed_numbers import filed_number
from tvws_rx.rules.receive.restrictions import restricting_protections
from tvws_rx.rules.receive.separations import LOWEST_TIER
from tvws_rx.rules.records import Antenna, Transmitter

_PROTECTION_COLUMNS = (
    "facility_id,call_sign,service,city,state,basis,channel,delivery_method,source_facility_id,source_call_sign,"
    "source_latitude,source_longitude,site_kind,site_latitude,site_longitude,zone_status,azimuth_deg,arc_km,reason,"
    "zone_contour,certified"
)
_TRUTH = {True: "true", False: "false", None: ""}
_FINDING_COLUMNS = "code,facility_id,call_sign,state,table,line,message"
_EXCHANGE_COLUMNS = (
    "uid,entity_type,channel,facility_id,site_number,application_id,tx_type,erp_watts,antenna_id,"
    "antenna_rotation_degrees,rcamsl_meters,rcagl_meters,haat_meters,location_type,latitude,longitude,azimuth,"
    "circle_radius_meters,keyhole_radius_meters,geometry,parent_callsign,parent_facility_id,parent_latitude,"
    "parent_longitude,data_source"
)


def protections_csv(stations: Sequence[Station]) -> bytes:
    rows = (
        (
            *(station.facility_id, station.call_sign, station.service, station.city, station.state, station.basis),
            *(each.channel, each.delivery_method, *astuple(each.source), *astuple(each.site)),
            *(each.zone.status, each.zone.azimuth_deg, each.zone.arc_km, each.reason, each.zone.contour),
            _TRUTH[each.certified],
        )
        for station in stations
        for each in station.protections
    )
    return _csv(_PROTECTION_COLUMNS, rows)


def findings_csv(findings: Sequence[PlacedFinding]) -> bytes:
    rows = ((f.code, f.facility_id, f.call_sign, f.state, f.table, f.line, f.message) for f in findings)
    return _csv(_FINDING_COLUMNS, rows)


def tvtranslator_csv(
    stations: Sequence[Station], transmitters: Mapping[int, Sequence[Transmitter]], database: Database
) -> bytes:
    """In the columns that certified databases published, where azimuths run from -180 to 180."""
    rows = []
    for station, protection, site in restricting_protections(stations):
        zone, source = protection.zone, protection.source
        azimuth_deg = zone.azimuth_deg or 0.0
        rows.append(
            (
                *(station.call_sign, "TV_TRANSLATOR", protection.channel, station.facility_id),
                *_licence_cells(station, site, transmitters.get(station.facility_id, ())),
                *("KEYHOLE", site.latitude, site.longitude),
                round(azimuth_deg - 360, 1) if azimuth_deg > 180 else azimuth_deg,
                *(round(LOWEST_TIER.co_channel_circle_km * 1000), round((zone.arc_km or 0) * 1000), None),
                *(source.call_sign, source.facility_id, source.latitude, source.longitude, database.upper()),
            )
        )
    return _csv(_EXCHANGE_COLUMNS, rows)


def _licence_cells(station: Station, site: Point, transmitters: Sequence[Transmitter]) -> tuple[object, ...]:
    """From the station's transmitter nearest to the site."""
    if len(transmitters) > 1:
        transmitters = sorted(
            transmitters,
            key=lambda each: (
                distance_km(site, each.location) if each.location else math.inf,
                each.service != station.service,
                each.application_id,
                each.site_number,
                each.service,
                each.antenna,
            ),
        )
    if not transmitters:
        return (None, None, station.service, *_antenna_cells(Antenna()))
    nearest = transmitters[0]
    return (nearest.site_number, nearest.application_id, nearest.service, *_antenna_cells(nearest.antenna))


def _antenna_cells(antenna: Antenna) -> tuple[float | None, ...]:
    erp_kw, antenna_id = filed_number(antenna.erp_kw), filed_number(antenna.antenna_id.replace(",", ""))
    return (
        erp_kw and round(erp_kw * 1000, 3),
        None if antenna_id is None else int(antenna_id),
        *map(
            filed_number, (antenna.rotation_deg, antenna.above_sea_m, antenna.above_ground_m, antenna.above_terrain_m)
        ),
    )


def _csv(header: str, rows: Iterable[Sequence[object]]) -> bytes:
    return csv_bytes(chain([header.split(",")], rows))
