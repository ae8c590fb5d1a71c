"""Holds the FCC's files against the certified database's receive sites, both ways."""

from collections.abc import Sequence

from tvws_rx.certified import lists
from tvws_rx.fcc.checks import Checks
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.manifest import Agreement
from tvws_rx.model import Station
from tvws_rx.rules import call_signs
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.receive.listed_sites import LISTED_REASON
from tvws_rx.rules.records import ListedSites


def agreement_of(rows_found: Sequence[bool], stations: Sequence[Station], checks: Checks) -> Agreement:
    """`rows_found` says of each translator's row whether the FCC's files alone gave it."""
    zones_listed = [
        each.certified is not False
        for station in stations
        for each in station.protections
        if each.zone.restricts and not (each.reason or "").startswith(LISTED_REASON)
    ]
    checks.count("certified_rows_not_found", lists.RECEIVE_SITES, (not each for each in rows_found))
    checks.count("zones_not_certified", lists.RECEIVE_SITES, (not each for each in zones_listed))
    return Agreement(len(rows_found), sum(rows_found), len(zones_listed), sum(zones_listed))


def check_station_list(listed: ListedSites, directory: Directory, reader: DumpReader) -> None:
    """The two lists come from one database, so one should have the stations that the other names."""
    names = {row.name for row in listed.stations or () if call_signs.is_low_power(row.name)}
    unknown = (directory.with_call_sign(each) is None for each in names)
    reader.checks.count("certified_rows_without_station", lists.STATIONS, unknown)
    if reader.checks.proves_a_cut("certified_rows_without_station"):
        reader.cut_short.add(lists.STATIONS)
