"""What CDBS and LMS share: their status and antenna codes, and how facility rows are collected."""

from functools import lru_cache

from tvws_rx.delimited.blocks import Batch
from tvws_rx.delimited.reader import Table
from tvws_rx.fcc import values
from tvws_rx.model import StationReference
from tvws_rx.rules.records import Facility, Standing

_STANDINGS = {
    "LICEN": Standing.LICENSED,
    "LICSL": Standing.LICENSED,
    "LICRP": Standing.LICENSED,
    "CPOFF": Standing.PERMIT,
}


@lru_cache(maxsize=256)
def standing_of(status: str) -> Standing:
    return _STANDINGS.get(values.code(status), Standing.UNLICENSED)


@lru_cache(maxsize=64)
def is_directional(antenna_type: str) -> bool:
    """CDBS has D, and C for a composite antenna. LMS has DIR."""
    return values.code(antenna_type).startswith(("D", "C"))


@lru_cache(maxsize=4096)
def source_with_id(field: str) -> StationReference | None:
    facility_id = values.facility_id(field)
    return StationReference(facility_id) if facility_id else None


def facility_id_of(table: Table, line: int, field: str) -> int | None:
    """A row without a facility ID belongs to no station, and is rejected."""
    try:
        facility_id = values.identifier(field)
    except ValueError as error:
        table.reject(line, f"the facility ID {error}")
        return None
    if facility_id is None:
        table.reject(line, "the facility ID is blank")
    return facility_id


def with_facility_ids(table: Table, batch: Batch) -> tuple[list[int], Batch]:
    """The IDs, and the rows that have one."""
    column = batch.column("facility_id")
    if all(column) and "".join(column).isdecimal() and max(map(len, column)) < 10:
        return list(map(int, column)), batch
    ids = [facility_id_of(table, line, field) for line, field in zip(batch.lines, column, strict=True)]
    return [each for each in ids if each is not None], batch.where([each is not None for each in ids])


def more_protective(table: Table, line: int, kept: Facility, other: Facility) -> Facility:
    """Chooses between two rows for one facility, the same way whichever came first."""
    if kept != other:
        table.note("duplicate_facility", line, f"facility {kept.facility_id} has another row that says otherwise")
    return max(kept, other, key=lambda each: (-each.standing.value, each.source is not None, repr(each)))
