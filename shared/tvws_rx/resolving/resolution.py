"""Reads a dump and applies the rules."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

from msgspec import Struct

from tvws_rx.delimited.files import TableFile
from tvws_rx.download.local_dump import Dump
from tvws_rx.download.providers import SAMPLE_FOLDER
from tvws_rx.fcc import tables
from tvws_rx.fcc.cdbs.stations import read_cdbs, read_fill_in
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.fcc.lms.stations import read_lms
from tvws_rx.fcc.merge import merge, with_filed_call_signs
from tvws_rx.fcc.updates.reader import UpdateReader
from tvws_rx.geo.contour import Contour
from tvws_rx.geo.datum import ToNad83
from tvws_rx.manifest import SITES_INPUT, Check, InputSummary, TerrainSummary, age_warnings
from tvws_rx.model import Database, Filing, OwnSite, PlacedFinding, Receiver, SourceStation, Station
from tvws_rx.progress import Progress
from tvws_rx.resolving.contours import find_contours
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.receive.own_sites import add_own_sites
from tvws_rx.rules.receive.receptions import find_receptions
from tvws_rx.rules.receive.stations import site_of, site_warnings, sources_of, station_of
from tvws_rx.rules.records import Facility, StationRecords, Transmitter
from tvws_rx.settings import Settings

if TYPE_CHECKING:
    from tvws_rx.download.terrain_tiles import TileSupply
    from tvws_rx.user_files.sites import SitesFile

_SAMPLE_FACILITIES = TableFile(tables.FACILITY, "the sample", SAMPLE_FOLDER / "facility.dat")


class Resolution(Struct, frozen=True):
    database: Database
    settings: Settings
    stations: Sequence[Station]
    sites: Sequence[OwnSite]
    sources: Sequence[SourceStation]
    contours: Sequence[tuple[Facility, Transmitter, Contour]]
    findings: Sequence[PlacedFinding]
    filings: Mapping[int, Sequence[Filing]]
    transmitters: Mapping[int, Sequence[Transmitter]]
    inputs: dict[str, InputSummary]
    terrain: TerrainSummary | None
    checks: dict[str, Check]
    update_rows: int
    newest_record_date: date | None
    invented: bool
    warnings: Sequence[str]

    @property
    def receivers(self) -> list[Receiver]:
        return [*self.stations, *self.sites]


def resolve_dump(
    dump: Dump,
    settings: Settings,
    today: date,
    progress: Progress,
    terrain: "TileSupply | None" = None,
    sites_file: "SitesFile | None" = None,
) -> Resolution:
    reader, to_nad83 = DumpReader(dump.files, progress), ToNad83()
    records = _read_stations(reader, dump.database, to_nad83)
    update_reader = UpdateReader(reader, records, settings, to_nad83)
    updates = update_reader.read_current()
    filings = update_reader.read_history()

    directory = Directory(with_filed_call_signs(records, updates))
    receptions, orphans = find_receptions(directory, updates, settings)
    own, site_rows = add_own_sites(sites_file.rows if sites_file else (), receptions, directory, settings)
    feeds = [feed for each in receptions for feed in each.feeds] + [feed for each in own for feed in each.feeds]
    heard = {
        (source.facility_id, each) for feed in feeds if (source := feed.signal.source) for each in feed.transmitters
    }
    contours, terrain_summary = find_contours(reader, records, {each for _, each in heard}, terrain, progress)
    progress.say(f"Resolving {len(receptions):,} stations")
    stations = [station_of(reception, directory, contours, settings) for reception in receptions]
    sites = [site_of(reception, directory, contours) for reception in own]
    reader.checks.of_sources(stations)

    inputs, newest_record_date = reader.summaries(), reader.newest_record_date(today)
    if sites_file:
        inputs[SITES_INPUT] = sites_file.summary
    invented = inputs[tables.FACILITY].content_sha256 == _SAMPLE_FACILITIES.content_sha256()
    warnings = [
        *dump.warnings,
        *(finding.message for finding in reader.warnings()),
        *_unreadable_row_warnings(inputs),
        *(sites_file.warnings if sites_file else ()),
        *site_warnings(site_rows, contours, settings),
        *_idle_waiver_warnings(settings, stations),
        *([] if stations else ["The dump has no licensed translator, low-power or Class A station."]),
        *age_warnings(dump.database, newest_record_date, invented, today),
    ]
    return Resolution(
        database=dump.database,
        settings=settings,
        stations=stations,
        sites=sites,
        sources=sources_of(feeds),
        contours=[
            (directory.records.facilities[key], each, contours.known[each])
            for key, each in heard
            if each in contours.known
        ],
        findings=[*reader.findings(), *orphans, *_findings_on(stations, sites)],
        filings=filings,
        transmitters=directory.licences,
        inputs=inputs,
        terrain=terrain_summary,
        checks=reader.checks.results,
        # A row that joins no facility is as good as lost, which is how a shortened ws_translator_data shows.
        update_rows=sum(each.whtspace_id in updates.facility_ids for each in updates.inputs),
        newest_record_date=newest_record_date,
        invented=invented,
        warnings=warnings,
    )


def _read_stations(reader: DumpReader, database: Database, to_nad83: ToNad83) -> StationRecords:
    if database == "cdbs":
        return read_cdbs(reader, to_nad83)
    lms, cdbs = read_lms(reader), read_fill_in(reader, to_nad83)
    if cdbs is None:
        return lms
    reader.checks.of_both_databases(lms, cdbs)
    return merge(lms, cdbs)


def _findings_on(stations: Sequence[Station], sites: Sequence[OwnSite]) -> Iterator[PlacedFinding]:
    for station in stations:
        for finding in station.findings:
            yield PlacedFinding(finding.code, finding.message, station.facility_id, station.call_sign, station.state)
    for site in sites:
        yield from (
            PlacedFinding(each.code, f"{site.name}: {each.message}", table=SITES_INPUT) for each in site.findings
        )


def _idle_waiver_warnings(settings: Settings, stations: Sequence[Station]) -> list[str]:
    idle = sorted(set(settings.waived_facility_ids).difference(station.facility_id for station in stations))
    advice = "A waiver takes the ID of the receiving station, not of its source."
    return [f"No covered station has these waived facility IDs: {', '.join(map(str, idle))}. {advice}"] if idle else []


def _unreadable_row_warnings(inputs: Mapping[str, InputSummary]) -> list[str]:
    return [
        f"{summary.unreadable_rows:,} of the {summary.rows:,} rows of {table} could not be read: see the findings."
        for table, summary in inputs.items()
        if summary.unreadable_rows
    ]
