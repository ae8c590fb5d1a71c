"""The last copies of tables, which stand in for those that are no longer served or no longer sound."""

from collections.abc import Container, Mapping, Sequence

from tvws_rx.delimited.files import TableFile
from tvws_rx.download.table_downloads import TableDownloads
from tvws_rx.fcc import tables
from tvws_rx.fcc.cdbs.stations import read_fill_in
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.fcc.patterns import read_patterns
from tvws_rx.geo.datum import ToNad83
from tvws_rx.manifest import FileVersion
from tvws_rx.model import Database
from tvws_rx.progress import QUIET
from tvws_rx.store.fetched import DumpManifest, raw_key
from tvws_rx.store.objects import Objects

_MOST_UNREADABLE_SHARE = 0.01


class KeptCopies:
    def __init__(self, previous: DumpManifest | None, raw_files: Container[str]) -> None:
        self.warnings: list[str] = []
        listed = previous.tables if previous else {}
        # CDBS's tables go by their fill-in names here, whichever part they played.
        if previous and previous.database == "cdbs":
            listed = {_as_fill_in(name): sha for name, sha in listed.items()}
        self._hashes = {name: sha for name, sha in listed.items() if raw_key(name, sha) in raw_files}

    def __contains__(self, table: str) -> bool:
        return table in self._hashes

    def in_place_of_missing(self, served: Container[str], database: Database, wanted: Sequence[str]) -> dict[str, str]:
        """Content hashes, by table. `wanted` are the tables besides the stations'.

        LMS's required tables are kept all together or not at all. The others go by record ID, so any day's will do.
        """
        names = list(wanted)
        if database == "lms":
            is_served = tables.FACILITY in served
            names += [each for each in tables.STATION_TABLES["lms"] if not (is_served and each in tables.REQUIRED)]
        stored_as = {name: name for name in (*names, *(() if database == "cdbs" else tables.FILL_IN_TABLES))}
        if database == "cdbs":
            stored_as |= {name: _as_fill_in(name) for name in tables.STATION_TABLES["cdbs"]}
        return {
            name: self._hashes[key] for name, key in stored_as.items() if key in self._hashes and name not in served
        }

    def turn_down_bad_fill_in(
        self, versions: dict[str, FileVersion], names: Sequence[str], downloads: TableDownloads, objects: Objects
    ) -> None:
        """CDBS is frozen, so a new copy is tried before it replaces the last. A bad one leaves `versions`.

        `names` are those that its tables have there.
        """
        served_as = {_as_fill_in(name): name for name in names if name in versions}
        offered = {name: versions[each].content_sha256 for name, each in served_as.items()}
        replacing = [name for name, sha in offered.items() if self._hashes.get(name, sha) != sha]
        if not replacing:
            return
        hashes = {name: sha for name, sha in self._hashes.items() if name in tables.FILL_IN_TABLES} | offered
        for name, sha in hashes.items():
            objects.download(raw_key(name, sha), downloads.path_of(name))
        for name, fault in _faults_of({name: downloads.file_of(name) for name in hashes}).items():
            if name in replacing:
                del versions[served_as[name]]
                self.warnings.append(f"The new copy of {name} is not sound, so the last good one is kept. {fault}")


def _as_fill_in(table: str) -> str:
    return tables.FILL_IN + table if table in tables.STATION_TABLES["cdbs"] else table


def _faults_of(files: Mapping[str, TableFile]) -> dict[str, str]:
    reader = DumpReader(files, QUIET)
    read_fill_in(reader, ToNad83())
    read_patterns(reader, ())
    faults = {
        table: f"{each.unreadable_rows:,} of its {each.rows:,} rows cannot be read."
        for table, each in reader.summaries().items()
        if each.unreadable_rows > _MOST_UNREADABLE_SHARE * each.rows or not each.rows
    }
    return faults | reader.refusals | {each.table: each.message for each in reader.checks.warnings if each.table}
