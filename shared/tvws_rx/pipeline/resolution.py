"""Reads a dump and applies the rules."""

from collections.abc import Mapping, Sequence
from datetime import date

from msgspec import Struct

from tvws_rx.download.local_dump import Dump
from tvws_rx.fcc.cdbs import read_cdbs
from tvws_rx.fcc.contours import read_contours
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.fcc.lms import read_lms
from tvws_rx.fcc.updates import UpdateReader
from tvws_rx.geo.datum import nad27_converter
from tvws_rx.manifest import InputSummary, age_warnings
from tvws_rx.model import Database, Filing, PlacedFinding, Station
from tvws_rx.progress import Progress
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.receptions import find_receptions, source_application_ids
from tvws_rx.rules.records import Transmitter
from tvws_rx.rules.stations import station_of
from tvws_rx.settings import Settings


class Resolution(Struct, frozen=True):
    database: Database
    settings: Settings
    stations: Sequence[Station]
    findings: Sequence[PlacedFinding]
    filings: Mapping[int, Sequence[Filing]]
    transmitters: Mapping[int, Sequence[Transmitter]]
    inputs: dict[str, InputSummary]
    update_rows: int
    newest_record_date: date | None
    warnings: Sequence[str]


def resolve_dump(dump: Dump, settings: Settings, today: date, progress: Progress) -> Resolution:
    reader, to_nad83 = DumpReader(dump.files, progress), nad27_converter()
    records = read_lms(reader) if dump.database == "lms" else read_cdbs(reader, to_nad83)
    update_reader = UpdateReader(reader, records, settings, to_nad83)
    updates = update_reader.read_current()
    filings = update_reader.read_history()

    directory = Directory(records)
    receptions, orphans = find_receptions(directory, updates, settings)
    contours = read_contours(reader, dump.database, source_application_ids(receptions))
    progress(f"Resolving {len(receptions):,} stations")
    stations = [station_of(reception, directory, contours, settings) for reception in receptions]

    inputs, newest_record_date = reader.summaries(), reader.newest_record_date(today)
    warnings = reader.warnings() + _unreadable_row_warnings(inputs) + _idle_waiver_warnings(settings, stations)
    if not stations:
        warnings.append("The dump has no licensed translator, low-power or Class A station.")
    return Resolution(
        database=dump.database,
        settings=settings,
        stations=stations,
        findings=[*reader.findings(), *orphans, *_station_findings(stations)],
        filings=filings,
        transmitters=records.transmitters,
        inputs=inputs,
        # A row that joins no facility is as good as lost, which is how a shortened ws_translator_data shows.
        update_rows=sum(each.whtspace_id in updates.facility_ids for each in updates.inputs),
        newest_record_date=newest_record_date,
        warnings=warnings + age_warnings(dump.database, newest_record_date, today),
    )


def _station_findings(stations: Sequence[Station]) -> list[PlacedFinding]:
    return [
        PlacedFinding(finding.code, finding.message, station.facility_id, station.call_sign, station.state)
        for station in stations
        for finding in station.findings
    ]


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
