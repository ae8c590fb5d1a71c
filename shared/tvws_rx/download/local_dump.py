"""Chooses the files of a local dump, and says which station database they are from."""

from collections.abc import Mapping
from pathlib import Path

from msgspec import Struct

from tvws_rx.delimited.files import TableFile
from tvws_rx.download.finding import find_tables, only_copy
from tvws_rx.errors import InputError
from tvws_rx.fcc import tables
from tvws_rx.fcc.lms import is_lms_facility_table
from tvws_rx.model import Database


class Dump(Struct, frozen=True):
    database: Database
    files: Mapping[str, TableFile]


def find_station_files(source: Path, database: Database | None) -> Dump:
    """The station tables and the contours. With both databases at hand and neither asked for, CDBS is used."""
    copies = find_tables(source, [table for table in tables.ALL if table not in tables.UPDATE_TABLES])
    facilities: dict[Database, list[TableFile]] = {}
    for file in copies.get(tables.FACILITY, []):
        facilities.setdefault("lms" if is_lms_facility_table(file) else "cdbs", []).append(file)
    database = database or ("lms" if list(facilities) == ["lms"] else "cdbs")
    if facilities and database not in facilities:
        (other, (file, *_)), *_ = facilities.items()
        raise InputError(f"{file.label} looks like the facility table of {other.upper()}, not {database.upper()}.")
    copies[tables.FACILITY] = facilities.get(database, [])
    names = (*tables.STATION_TABLES[database], tables.CONTOURS)
    files = {name: only_copy(copies[name]) for name in names if copies.get(name)}
    require(files, names, str(source))
    return Dump(database, files)


def find_update_files(source: Path) -> dict[str, TableFile]:
    return {name: only_copy(copies) for name, copies in find_tables(source, tables.UPDATE_TABLES).items()}


def require(present: Mapping[str, object], names: tuple[str, ...], where: str) -> None:
    if missing := [name for name in names if name in tables.REQUIRED and name not in present]:
        advice = f" {tables.UPDATES_ADVICE}" if missing[0] in tables.UPDATE_TABLES else ""
        listed = " and ".join(f"{name}.zip" for name in missing)
        raise InputError(f"{listed} {'are' if missing[1:] else 'is'} missing from {where}.{advice}")
