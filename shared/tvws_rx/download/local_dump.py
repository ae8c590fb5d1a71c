"""Chooses the files of a local dump, and says which station database they are from."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from tvws_rx.delimited.files import TableFile
from tvws_rx.download.finding import find_tables, only_copy
from tvws_rx.errors import InputError
from tvws_rx.fcc import tables
from tvws_rx.fcc.lms.stations import is_lms_facility_table
from tvws_rx.model import Database
from tvws_rx.settings import AUTO, StationsSetting

WITHOUT_LMS = "LMS is not to be had, so the stations are those of CDBS, which is frozen."

_Copies = Mapping[str, list[TableFile]]


class Dump(Struct, frozen=True):
    """`warnings` are about how the files were come by."""

    database: Database
    files: Mapping[str, TableFile]
    warnings: Sequence[str] = ()


def find_station_files(provider: Path, stations: StationsSetting) -> Dump:
    """The station tables and the contours."""
    copies = find_tables(provider, [table for table in tables.ALL if table not in tables.UPDATE_TABLES])
    lms, cdbs = (copies | {tables.FACILITY: each} for each in _facility_tables(copies))
    has_lms = bool(lms[tables.FACILITY]) or tables.VERSIONS in copies
    if stations == "cdbs" or (stations == AUTO and not has_lms):
        return Dump("cdbs", _files_of("cdbs", cdbs, lms, provider))
    try:
        files = _files_of("lms", lms, cdbs, provider)
    except InputError as error:
        if stations != AUTO or not (cdbs[tables.FACILITY] and tables.ENGINEERING in copies):
            raise
        return Dump("cdbs", _files_of("cdbs", cdbs, lms, provider), [f"{WITHOUT_LMS} {error}"])
    for name in tables.FILL_IN_TABLES:
        if found := cdbs.get(tables.own_name(name)):
            files[name] = replace(_fill_in_copy(found), table=name)
    return Dump("lms", files)


def find_update_files(provider: Path) -> dict[str, TableFile]:
    return {name: only_copy(copies) for name, copies in find_tables(provider, tables.UPDATE_TABLES).items()}


def require(
    present: Mapping[str, object], names: tuple[str, ...], where: str, causes: Mapping[str, Exception] | None = None
) -> None:
    if missing := [name for name in names if name in tables.REQUIRED and name not in present]:
        advice = f" {tables.UPDATES_ADVICE}" if missing[0] in tables.UPDATE_TABLES else ""
        cause = f" {causes[missing[0]]}" if causes and missing[0] in causes else ""
        listed = " and ".join(f"{name}.zip" for name in missing)
        raise InputError(f"{listed} {'are' if missing[1:] else 'is'} missing from {where}.{advice}{cause}")


def _facility_tables(copies: _Copies) -> tuple[list[TableFile], list[TableFile]]:
    """LMS's and CDBS's. One that cannot be read is LMS's only if LMS is there and has no other."""
    lms: list[TableFile] = []
    cdbs: list[TableFile] = []
    unreadable = []
    for file in copies.get(tables.FACILITY, []):
        try:
            (lms if is_lms_facility_table(file) else cdbs).append(file)
        except InputError as error:
            unreadable.append(replace(file, fault=str(error)))
    return (unreadable, cdbs) if tables.VERSIONS in copies and not lms else (lms, cdbs + unreadable)


def _files_of(database: Database, own: _Copies, other: _Copies, provider: Path) -> dict[str, TableFile]:
    if not own[tables.FACILITY] and (wrong := other[tables.FACILITY]):
        whose = "CDBS, not LMS" if database == "lms" else "LMS, not CDBS"
        raise InputError(wrong[0].fault or f"{wrong[0].label} looks like the facility table of {whose}.")
    names = (*tables.STATION_TABLES[database], tables.CONTOURS)
    files = {name: only_copy(own[name]) for name in names if own.get(name)}
    require(files, names, str(provider))
    return files


def _fill_in_copy(copies: list[TableFile]) -> TableFile:
    """Nothing that is wrong with CDBS stops a run on LMS."""
    try:
        return only_copy(copies)
    except InputError as error:
        return replace(copies[0], fault=str(error))
