"""What each covered station receives, and where: updates joined to stations, and put in place of the record."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from tvws_rx.model import Basis, Finding, Input, PlacedFinding, Point, Site
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.receive_channels import DELIVERY_METHODS, Signal, signal_after_move, signal_filed, signal_on_record
from tvws_rx.rules.receive_sites import at_transmitters, sites_of_input
from tvws_rx.rules.records import Facility, Transmitter, Updates
from tvws_rx.settings import Settings


class Feed(Struct, frozen=True):
    """A signal at its sites, and the transmitters that it may come from."""

    signal: Signal
    delivery_method: str | None
    sites: list[Site]
    transmitters: list[Transmitter]


class Reception(Struct):
    station: Facility
    transmitter_sites: tuple[Point, ...]
    whtspace_ids: tuple[str, ...]
    basis: Basis = "none"
    inputs: list[Input] = []
    feeds: list[Feed] = []
    findings: list[Finding] = []


def find_receptions(
    directory: Directory, updates: Updates, settings: Settings
) -> tuple[list[Reception], list[PlacedFinding]]:
    """A reception for each covered station, and a finding for each update that belongs to none."""
    inputs_by_whtspace_id = defaultdict(set)
    for filed in updates.inputs:
        inputs_by_whtspace_id[filed.whtspace_id].add(filed)
    whtspace_ids_by_facility = defaultdict(list)
    for whtspace_id, facility_ids in sorted(updates.facility_ids.items()):
        for facility_id in facility_ids:
            whtspace_ids_by_facility[facility_id].append(whtspace_id)

    receptions = []
    for station in directory.covered_stations():
        whtspace_ids = tuple(whtspace_ids_by_facility.get(station.facility_id, ()))
        reception = Reception(station, directory.transmitter_sites(station), whtspace_ids)
        inputs = [filed for each in whtspace_ids for filed in sorted(inputs_by_whtspace_id.get(each, ()), key=repr)]
        _apply_rules(reception, inputs, directory, settings)
        receptions.append(reception)

    orphans = inputs_by_whtspace_id.keys() - {each for reception in receptions for each in reception.whtspace_ids}
    return receptions, [_orphan(each, updates, directory) for each in sorted(orphans)]


def source_application_ids(receptions: Sequence[Reception]) -> set[str]:
    """The licences whose contours the zones need."""
    return {each.application_id for reception in receptions for feed in reception.feeds for each in feed.transmitters}


def _apply_rules(reception: Reception, inputs: Sequence[Input], directory: Directory, settings: Settings) -> None:
    """A station with an input row uses its input rows alone. Any other uses the station database."""
    station, findings = reception.station, reception.findings
    for filed in inputs:
        feeds = []
        if filed.delivery_method in DELIVERY_METHODS:
            reception.basis = "update"
            feeds = _feeds_of_input(filed, reception, directory, settings)
        else:
            message = f"An input row is ignored: its delivery method, {filed.delivery_method or 'blank'}, is unknown."
            findings.append(Finding("unknown_delivery_method", message))
        reception.feeds += feeds
        reception.inputs.append(replace(filed, protected=bool(feeds)))

    if reception.basis != "update" and station.source:
        reception.basis = directory.records.database
        if signal := signal_on_record(station, directory, findings):
            reception.feeds.append(_feed(signal, None, at_transmitters(reception.transmitter_sites), directory))

    if not reception.transmitter_sites:
        findings.append(Finding("no_transmitter_site", "No licence record gives the station's transmitter site."))


def _feeds_of_input(filed: Input, reception: Reception, directory: Directory, settings: Settings) -> list[Feed]:
    signal = signal_filed(filed, reception.station, directory, reception.findings)
    if signal is None:
        return []
    moved = signal_after_move(signal, directory, reception.findings)
    signals = [signal, moved] if moved and settings.protect_moved_sources else [signal]
    sites = sites_of_input(filed, reception.transmitter_sites, reception.findings)
    return [_feed(each, filed.delivery_method, sites, directory) for each in signals]


def _feed(signal: Signal, delivery_method: str | None, sites: list[Site], directory: Directory) -> Feed:
    transmitters = directory.transmitters_heard_on(signal.source, signal.channel) if signal.source else []
    return Feed(signal, delivery_method, sites, transmitters)


def _orphan(whtspace_id: str, updates: Updates, directory: Directory) -> PlacedFinding:
    facility_id = min(updates.facility_ids.get(whtspace_id, ()), default=None)
    if facility_id is None:
        cause = "ws_translator_data does not say which station it belongs to"
    else:
        cause = f"facility {facility_id} is not a licensed translator, low-power or Class A station"
    facility = directory.with_id(facility_id)
    call_sign, state = (facility.call_sign, facility.state) if facility else (None, None)
    return PlacedFinding("orphan_update", f"Update {whtspace_id} is ignored: {cause}.", facility_id, call_sign, state)
