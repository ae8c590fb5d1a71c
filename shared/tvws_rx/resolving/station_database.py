"""Reads the station database that a dump's answers rest on, with CDBS filling in today's."""

from tvws_rx.certified import lists
from tvws_rx.download.local_dump import Dump
from tvws_rx.errors import InputError
from tvws_rx.fcc import tables
from tvws_rx.fcc.cdbs.stations import read_cdbs, read_fill_in
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.fcc.lms.stations import read_lms
from tvws_rx.fcc.merge import merge
from tvws_rx.geo.datum import ToNad83
from tvws_rx.resolving.cut_short import sign_of_a_cut
from tvws_rx.rules.records import StationRecords
from tvws_rx.settings import AUTO


def read_station_database(
    reader: DumpReader, dump: Dump, listed: StationRecords | None, to_nad83: ToNad83
) -> StationRecords:
    """`listed` are the US stations of the certified list, if that could be read."""
    if dump.database == "lms":
        lms = read_lms(reader)
        _is_cut_short(reader, listed, lms)
        return _filled_in(reader, lms, read_fill_in(reader, to_nad83), tables.LOCATIONS)
    if dump.database == "certified":
        if not (listed and listed.facilities):
            raise InputError(f"{reader.files[lists.STATIONS].label} has no US station, so it is probably cut short.")
        cdbs = read_fill_in(reader, to_nad83)
        _is_cut_short(reader, listed, cdbs)
        return _filled_in(reader, listed, cdbs, lists.STATIONS)
    if dump.stations != AUTO or not (listed and listed.facilities):
        cdbs = read_cdbs(reader, to_nad83)
        _is_cut_short(reader, listed, cdbs)
        return cdbs
    cdbs = None
    with reader.doing_without(tables.FACILITY, "so CDBS fills in none of the sources"):
        cdbs = read_cdbs(reader, to_nad83)
    if cdbs and _is_cut_short(reader, listed, cdbs):
        return cdbs
    reader.required = reader.required.difference(tables.STATION_TABLES["cdbs"]) | {lists.STATIONS}
    return _filled_in(reader, listed, cdbs, lists.STATIONS)


def _filled_in(reader: DumpReader, current: StationRecords, cdbs: StationRecords | None, table: str) -> StationRecords:
    if cdbs is None:
        return current
    reader.checks.of_both_databases(current, cdbs, table)
    return merge(current, cdbs)


def _is_cut_short(reader: DumpReader, listed: StationRecords | None, fcc: StationRecords | None) -> bool:
    sign = sign_of_a_cut(listed, fcc) if listed and fcc else None
    if sign:
        reader.warn("implausible_dump", lists.STATIONS, sign)
        reader.cut_short.add(lists.STATIONS)
    return bool(sign)
