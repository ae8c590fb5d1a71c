"""Which channels a station receives: the notice's rules for each delivery method, and for stations with no update."""

from msgspec import Struct
from msgspec.structs import replace

from tvws_rx.model import Database, Finding, Input, StationReference, name_of
from tvws_rx.rules import call_signs
from tvws_rx.rules.channel_plan import is_tv_channel
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.receive.sources import find_source
from tvws_rx.rules.records import Facility
from tvws_rx.settings import Settings

OFF_AIR_FROM_TV, OFF_AIR_FROM_TRANSLATOR, MICROWAVE, SATELLITE = DELIVERY_METHODS = ("v", "t", "m", "s")


class Signal(Struct, frozen=True):
    """A channel to protect. `source` is None where the station that was named cannot be found."""

    channel: int
    named: StationReference
    source: Facility | None
    reason: str | None = None

    @property
    def name(self) -> str:
        return name_of(self.source or self.named)


class OnRecord(Struct, frozen=True):
    """The source that a station database names, and its signal if it is usable."""

    database: Database
    named: StationReference
    signal: Signal | None


def source_on_record(station: Facility, directory: Directory, findings: list[Finding]) -> OnRecord | None:
    """LMS's source wins, but where it is blank or unusable CDBS's is tried."""
    first = None
    if station.source:
        first = OnRecord(
            directory.records.database, station.source, _signal_of(station.source, station, directory, findings)
        )
    if station.cdbs_source is None or station.cdbs_source == station.source:
        return first
    if not (first and first.signal):
        return OnRecord("cdbs", station.cdbs_source, _signal_of(station.cdbs_source, station, directory, findings))
    other = _signal_of(station.cdbs_source, station, directory, [])
    if _yields_to_id(first.signal, directory.with_id(station.cdbs_source.facility_id), is_usable=other is not None):
        return OnRecord("cdbs", station.cdbs_source, _signal_of(station.cdbs_source, station, directory, findings))
    if other and other.source is not first.signal.source:
        names = f"LMS names {first.signal.name} as the source, and CDBS names {other.name}"
        findings.append(Finding("source_conflict", f"{names}. LMS is used."))
    return first


def _yields_to_id(signal: Signal, by_id: Facility | None, is_usable: bool) -> bool:
    """LMS keeps a source's call sign as it was filed, which may since have changed or passed to another station."""
    if by_id is None or signal.source in (None, by_id) or not signal.named.call_sign:
        return False
    filed = call_signs.normalize(signal.named.call_sign)
    known_as = {call_signs.undeleted(by_id.call_sign or ""), *by_id.former_call_signs}
    if filed in known_as:
        return True
    is_namesake = call_signs.without_suffix(filed) in map(call_signs.without_suffix, known_as)
    return signal.name != filed and (is_usable or is_namesake)


def signals_while_moving(signal: Signal, directory: Directory) -> list[Signal]:
    """47 CFR 15.713(j)(1) takes a pending licence rather than the licence. To be safe, both are protected."""
    others = directory.channels_while_moving(signal.source) - {signal.channel} if signal.source else ()
    return [
        replace(signal, channel=each, reason=f"{signal.name} has a licence pending, and may be on channel {each}.")
        for each in sorted(others)
        if is_tv_channel(each)
    ]


def _signal_of(
    named: StationReference, station: Facility, directory: Directory, findings: list[Finding]
) -> Signal | None:
    """With no update, the source is protected on the channel that it is licensed on."""
    source = find_source(named, station, directory, findings)
    if source is None or source is station or not directory.is_licensed(source):
        return None
    channel = directory.licensed_channel(source)
    if not is_tv_channel(channel):
        findings.append(Finding("invalid_channel", f"The source, {name_of(source)}, is {_on(channel)}."))
        return None
    return Signal(channel, named, source)


def signal_filed(filed: Input, station: Facility, directory: Directory, findings: list[Finding]) -> Signal | None:
    """Off-air inputs protect the source station's channel; microwave ones only a TV channel; satellite ones nothing."""
    if filed.delivery_method in (OFF_AIR_FROM_TV, OFF_AIR_FROM_TRANSLATOR):
        named = filed.source
    elif filed.delivery_method == MICROWAVE and is_tv_channel(filed.program_origin.channel):
        named = filed.program_origin
    else:
        return None
    source = find_source(named, station, directory, findings)
    if is_tv_channel(named.channel):
        return Signal(named.channel, named, source)
    problem = f"The input from {name_of(named)} is filed {_on(named.channel)}"
    channel = directory.licensed_channel(source) if source else None
    if not is_tv_channel(channel):
        findings.append(Finding("invalid_channel", f"{problem}, and the source's own channel is unknown."))
        return None
    findings.append(Finding("invalid_channel", f"{problem}, so the source's channel, {channel}, is protected."))
    return Signal(channel, named, source)


def signals_after_move(
    filed: Signal, directory: Directory, settings: Settings, findings: list[Finding]
) -> list[Signal]:
    """The notice protects only the filed channel. If the source has left it, today's stations add its current one."""
    source = filed.source
    if filed.channel != filed.named.channel:
        # No channel was filed, so this one is the source's own.
        return [filed, *signals_while_moving(filed, directory)]
    if source is None or not directory.is_licensed(source) or filed.channel in directory.transmitter_channels(source):
        return [filed]
    channel = directory.licensed_channel(source)
    if channel == filed.channel or not is_tv_channel(channel):
        return [filed]
    move = f"{name_of(source)} was filed on channel {filed.channel} and is now licensed on channel {channel}."
    findings.append(Finding("source_channel_changed", move))
    if directory.records.database != "cdbs":
        why = "A translator follows its source, so both are protected."
    elif settings.protect_moved_sources:
        why = "The protect-moved-sources setting protects both."
    else:
        return [filed]
    return [filed, Signal(channel, filed.named, source, reason=f"{move} {why}")]


def _on(channel: int | None) -> str:
    return "with no channel" if channel is None else f"on channel {channel}, outside 2 to 36 and 38 to 51"
