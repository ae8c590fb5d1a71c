"""Checks on a dump as a whole. Every row can be well formed, and the reading of them still implausible."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from tvws_rx.fcc import tables
from tvws_rx.geo.geodesic import distance_km
from tvws_rx.manifest import Check
from tvws_rx.model import PlacedFinding, Station
from tvws_rx.rules import call_signs
from tvws_rx.rules.protected_contours import SAME_TOWER_KM
from tvws_rx.rules.records import Authority, Standing, StationRecords, Updates

# One or two strays in a small dump say nothing about a table.
_FEWEST_THAT_WARN = 3
# And it takes this many to show that a list must not be believed.
FEWEST_THAT_PROVE = 100
_SHORT = "{table} is probably cut short, or from another day than the other tables"
_MISREAD = "or its columns are not where they are taken to be"


class _Test(NamedTuple):
    limit: float
    what: str
    cause: str


TESTS = {
    "transmitters_without_facility": _Test(0.02, "facilities with a transmitter record are not in {table}", _SHORT),
    "stations_without_site": _Test(0.1, "licensed stations have no site in {table}", f"{_SHORT}, {_MISREAD}"),
    "applications_without_version": _Test(0.1, "licensed stations' latest applications are not in {table}", _SHORT),
    "applications_without_channel": _Test(0.1, "licensed stations' latest applications are not in {table}", _SHORT),
    "updates_without_facility_id": _Test(0.1, "updates are not in {table}", f"{_SHORT}, {_MISREAD}"),
    "updates_without_input": _Test(0.2, "updates have no row in {table}", f"{_SHORT}, {_MISREAD}"),
    "updates_without_station": _Test(
        0.1,
        "updates join no station in {table}",
        f"{_SHORT}, or the facility IDs of {tables.TRANSLATORS} are misread (see --columns)",
    ),
    "updates_with_other_call_sign": _Test(
        0.7,
        "updates are filed under another call sign than their station's",
        "The facility IDs or call signs of {table} are probably misread (see --columns)",
    ),
    "translators_without_source": _Test(
        0.6,
        "translators and low-power stations have no source",
        "{table} names few. LMS leaves most blank, and needs the facility table of CDBS beside it to fill them in",
    ),
    "contours_without_transmitter": _Test(
        0.7,
        "contours join no transmitter",
        "The application IDs of {table} are probably blank, or from another database or year",
    ),
    "sources_without_antenna": _Test(
        0.5,
        "source transmitters lack the power, height or pattern that a computed contour needs",
        f"{{table}}, or under LMS {tables.ANTENNAS} or {tables.FREQUENCIES}, is probably missing or cut short",
    ),
    "sites_that_disagree": _Test(
        0.5,
        f"stations are over {SAME_TOWER_KM} km from where CDBS has them",
        f"The coordinates of {{table}} or of {tables.ENGINEERING} are probably misread",
    ),
    "certified_rows_not_found": _Test(
        0.15,
        "translator rows of {table} are not given by the FCC's files, so the two disagree",
        "Probably the operators' updates were not read, or the stations are from another year. The list fills in",
    ),
    "zones_not_certified": _Test(0.8, "zones from the FCC's files are not in {table}", _SHORT),
    "certified_rows_without_station": _Test(
        0.25, "translator rows of the certified database name no station in {table}", _SHORT
    ),
}


class Checks:
    def __init__(self) -> None:
        self.results: dict[str, Check] = {}
        self.warnings: list[PlacedFinding] = []

    def count(self, name: str, table: str, wrong: Iterable[bool]) -> None:
        """`table` is the one to suspect. A check on tables that fill in goes by their prefix too."""
        flags, test = list(wrong), TESTS[name]
        if not flags:
            return
        count, total = sum(flags), len(flags)
        prefix = tables.FILL_IN if table in tables.FILL_IN_TABLES else ""
        self.results[prefix + name] = Check(count, total, round(count / total, 4), test.limit)
        if count > test.limit * total and count >= _FEWEST_THAT_WARN:
            shares = f"{count / total:.0%}; the limit is {test.limit:.0%}"
            text = f"{count:,} of {total:,} {test.what} ({shares}). {test.cause}."
            self.warnings.append(PlacedFinding("implausible_dump", text.format(table=table), table=table))

    def proves_a_cut(self, name: str) -> bool:
        check = self.results.get(name)
        return check is not None and check.share > check.limit and check.count >= FEWEST_THAT_PROVE

    def of_sites(self, records: StationRecords, table: str) -> None:
        located = {
            facility_id
            for facility_id, transmitters in records.transmitters.items()
            for each in transmitters
            if each.location and each.authority is not Authority.TEMPORARY
        }
        licensed = (each for each in records.facilities.values() if each.standing is Standing.LICENSED)
        unplaced = (each.facility_id not in located for each in licensed if not call_signs.is_deleted(each.call_sign))
        self.count("stations_without_site", table, unplaced)

    def of_both_databases(self, current: StationRecords, cdbs: StationRecords, table: str) -> None:
        self.count("sites_that_disagree", table, _sites_disagree(current, cdbs))

    def of_updates(self, updates: Updates, with_input: Collection[str], records: StationRecords) -> None:
        """`with_input` are the whtspace_ids of every input row, deleted or not."""
        registered = updates.facility_ids
        self.count("updates_without_facility_id", tables.TRANSLATORS, (each not in registered for each in with_input))
        self.count("updates_without_input", tables.INPUTS, (each not in with_input for each in registered))
        joined = (any(each in records.services for each in facility_ids) for facility_ids in registered.values())
        self.count("updates_without_station", tables.FACILITY, (not each for each in joined))
        self.count("updates_with_other_call_sign", tables.TRANSLATORS, _call_signs_disagree(updates, records))

    def of_sources(self, stations: Iterable[Station]) -> None:
        self.count("translators_without_source", tables.FACILITY, (each.basis == "none" for each in stations))


def _sites_disagree(current: StationRecords, cdbs: StationRecords) -> Iterator[bool]:
    for facility_id, transmitters in current.transmitters.items():
        apart_km = [
            distance_km(new.location, old.location)
            for new in transmitters
            for old in cdbs.transmitters.get(facility_id, ())
            if new.location and old.location
        ]
        if apart_km:
            yield min(apart_km) > SAME_TOWER_KM


def _call_signs_disagree(updates: Updates, records: StationRecords) -> Iterator[bool]:
    for facility_id, filed in updates.call_signs.items():
        if (facility := records.facilities.get(facility_id)) and facility.call_sign:
            known = {
                call_signs.without_suffix(call_signs.undeleted(each))
                for each in (facility.call_sign, *facility.former_call_signs)
            }
            yield known.isdisjoint(map(call_signs.without_suffix, filed))
