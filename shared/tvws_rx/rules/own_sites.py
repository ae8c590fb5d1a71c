"""The user's own receive sites: a station's real input, or a cable headend, which 15.712(b) protects too."""

from collections.abc import Sequence

from msgspec import Struct

from tvws_rx.errors import InputError, in_short
from tvws_rx.model import Finding
from tvws_rx.rules.channels import is_tv_channel
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.receive_channels import Signal, signals_after_move
from tvws_rx.rules.receive_sites import at_transmitters, sites_at
from tvws_rx.rules.receptions import Feed, Reception, feed_of
from tvws_rx.rules.records import Facility, SiteRow
from tvws_rx.rules.sources import find_source, name_of
from tvws_rx.settings import Settings


class SiteReception(Struct):
    name: str
    feeds: list[Feed] = []
    findings: list[Finding] = []


def add_own_sites(
    rows: Sequence[SiteRow], receptions: Sequence[Reception], directory: Directory, settings: Settings
) -> tuple[list[SiteReception], list[str]]:
    """Rows that name a covered station are added to its reception. Returns the others, by name, and warnings."""
    covered = {reception.station.facility_id: reception for reception in receptions}
    own: dict[str, SiteReception] = {}
    refusals, doubts = [], []
    for row in rows:
        facility = directory.with_id(row.facility_id) or directory.with_call_sign(row.name)
        station = covered.get(facility.facility_id) if facility else None
        findings: list[Finding] = []
        signal = _signal(row, station.station if station else None, directory, findings)
        if not (station or row.location):
            refusals.append(f"{row.label}: it has no coordinates, and {row.name} is no licensed low-power station.")
        elif signal is None:
            refusals.append(
                f"{row.label}: it has no channel, and that of its source, {name_of(row.source)}, is unknown."
            )
        else:
            receiver = station or own.setdefault(row.name, SiteReception(row.name))
            transmitters = station.transmitter_sites if station else ()
            sites = (
                sites_at(row.location, False, transmitters, findings) if row.location else at_transmitters(transmitters)
            )
            doubts += [f"{row.label}: {finding.message}" for finding in findings]
            signals = signals_after_move(signal, directory, settings, findings)
            receiver.feeds += [feed_of(each, None, sites, directory) for each in signals]
            receiver.findings += findings
    if refusals:
        raise InputError(in_short(refusals))
    return [own[name] for name in sorted(own)], [in_short(doubts)] if doubts else []


def _signal(row: SiteRow, receiver: Facility | None, directory: Directory, findings: list[Finding]) -> Signal | None:
    """A blank channel is the source's."""
    named = row.source
    source = find_source(named, receiver, directory, findings)
    channel = named.channel or (directory.licensed_channel(source) if source else None)
    if not is_tv_channel(channel):
        return None
    return Signal(channel, named, source, f"The sites file adds {name_of(source or named)} on channel {channel}.")
