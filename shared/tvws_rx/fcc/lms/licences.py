"""LMS's license_filing_version: which of a station's licences are in force."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from msgspec import Struct

from tvws_rx.delimited import columns as shapes
from tvws_rx.delimited import dates
from tvws_rx.delimited.columns import Column
from tvws_rx.fcc import tables, values
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.fcc.lms import services as lms_services
from tvws_rx.fcc.lms.applications import Applications
from tvws_rx.rules.records import Authority

_COLUMNS = {
    "filing_version_id": Column(shapes.TOKEN, key=True),
    "license_filing_id": Column(shapes.TOKEN),
    "auth_type_code": Column(shapes.CODE),
    "current_status_code": Column(shapes.CODE),
    "active_ind": Column(shapes.LETTER, required=False),
    "status_date": Column(shapes.DATE, required=False),
    "service_code": Column(shapes.CODE, required=False),
    "ref_filing_version_id": Column(shapes.TOKEN, required=False),
    "purpose_code": Column(shapes.CODE, required=False),
    "original_purpose_code": Column(shapes.CODE, required=False),
}
# As the FCC's TVStudy has it. Other filings, such as renewals, are administrative, and may refer to any old licence.
_ENGINEERING_PURPOSES = {"CP", "L2C", "MOD", "RUL", "STA", ""}
_AMENDMENT = "AMD"
# 47 CFR 15.713(j)(1) takes an application for a licence rather than the licence. To be safe, both count.
_AUTHORITIES = {("L", "GRA"): Authority.LICENCE, ("L", "PEN"): Authority.PENDING_LICENCE}
_SERVICES = lms_services.TV | {lms_services.REPLACEMENT_TRANSLATOR, ""}
# Far more than a station has. It bounds the memory that a bad table can take.
_MOST_LICENCES_KEPT = 100


class Pointers(NamedTuple):
    """From a facility's row: its latest application, and the chain of versions of its licence."""

    latest_id: str
    chain_id: str


class Version(NamedTuple):
    """What is known of a station's latest application."""

    service: str = ""
    has_engineering: bool = True


class Licence(Struct, frozen=True, gc=False):
    """Granted or applied for. Of a station's licences, an active one with the highest `rank` comes first."""

    version_id: str
    authority: Authority
    service: str
    chain_id: str = ""
    permit_id: str = ""
    active: bool = True
    rank: tuple[bool, bool, date] = (False, False, date.min)

    @property
    def is_replacement(self) -> bool:
        return self.service == lms_services.REPLACEMENT_TRANSLATOR

    @property
    def is_main(self) -> bool:
        return self.authority is Authority.LICENCE and not self.is_replacement


def read_licences(
    reader: DumpReader, pointers: Mapping[int, Pointers], applications: Applications
) -> tuple[dict[int, list[Licence]], dict[str, Version]]:
    """Each station's licences, and each latest application that the table has.

    A licence is a station's if the station points at it, or if it is active and names the station.
    """
    by_latest, by_chain = defaultdict(list), defaultdict(list)
    for facility_id, (latest_id, chain_id) in pointers.items():
        by_latest[latest_id].append(facility_id)
        by_chain[chain_id].append(facility_id)
    by_chain.pop("", None)

    table = reader.open(tables.VERSIONS, _COLUMNS)
    licences: defaultdict[int, list[Licence]] = defaultdict(list)
    latest_versions = {}
    for batch in table.batches(table.named_positions()):
        keys = zip(*(map(str.strip, batch.column(name)) for name in list(_COLUMNS)[:2]), strict=True)
        wanted = batch.where([key in applications or key in by_latest or chain in by_chain for key, chain in keys])
        for row in zip(*(map(str.strip, wanted.column(name)) for name in _COLUMNS), strict=True):
            version_id, chain_id, kind, status, active_flag, status_date, service, permit_id, *purposes = row
            service, active = values.code(service), values.code(active_flag) != "N"
            purpose, original_purpose = map(values.code, purposes)
            has_engineering = (original_purpose if purpose == _AMENDMENT else purpose) in _ENGINEERING_PURPOSES
            if version_id in by_latest:
                latest_versions[version_id] = Version(service, has_engineering)
            authority = _AUTHORITIES.get((values.code(kind), values.code(status)))
            is_main = authority is Authority.LICENCE and service != lms_services.REPLACEMENT_TRANSLATOR
            # An archived record is the last resort for a station's main licence, and for nothing else.
            if authority is None or not has_engineering or service not in _SERVICES or not (active or is_main):
                continue
            latest_of, chain_of = by_latest.get(version_id, ()), by_chain.get(chain_id, ())
            named = (each.facility_id for each in applications.get(version_id, ()) if active and each.facility_id)
            for facility_id in {*latest_of, *chain_of, *named}:
                rank = (facility_id in latest_of, facility_id in chain_of, _date_of(status_date))
                own = licences[facility_id]
                own.append(Licence(version_id, authority, service, chain_id, permit_id, active, rank))
                if len(own) == 2 * _MOST_LICENCES_KEPT:
                    own[:] = _ranked(own)[:_MOST_LICENCES_KEPT]
    return licences, latest_versions


def in_force(
    facility_id: int, licences: Sequence[Licence], applications: Applications, located: Container[str]
) -> Iterator[tuple[Licence, str]]:
    """The main licence, each replacement translator's, and any pending one; each with the ID that has its location.

    A licence with no location takes that of the permit that it covers.
    """
    taken = set()
    for licence in sorted(_ranked(licences), key=lambda each: each.authority.value):
        role = None if licence.is_main else (licence.authority, licence.service, licence.chain_id or licence.version_id)
        places = (licence.version_id, licence.permit_id)
        place = next(
            (each for each in places if each in located and not applications.is_for_others(each, facility_id)), None
        )
        if place and role not in taken:
            taken.add(role)
            yield licence, place


def _ranked(licences: Sequence[Licence]) -> list[Licence]:
    return sorted(licences, key=lambda each: (each.active, each.rank, each.version_id), reverse=True)


@lru_cache(maxsize=8192)
def _date_of(field: str) -> date:
    return dates.parse_dates([field])[field] or date.min
