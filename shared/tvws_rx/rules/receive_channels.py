"""Which channels a station receives: the notice's rules for each delivery method, and for stations with no update."""

from msgspec import Struct

from tvws_rx.model import Finding, Input, StationReference
from tvws_rx.rules.channels import is_tv_channel
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.records import Facility
from tvws_rx.rules.sources import find_source, name_of

OFF_AIR_FROM_TV, OFF_AIR_FROM_TRANSLATOR, MICROWAVE, SATELLITE = DELIVERY_METHODS = ("v", "t", "m", "s")


class Signal(Struct, frozen=True):
    """A channel to protect. `source` is None where the station that was named cannot be found."""

    channel: int
    named: StationReference
    source: Facility | None
    reason: str | None = None


def signal_on_record(station: Facility, directory: Directory, findings: list[Finding]) -> Signal | None:
    """With no update, the station database's source applies, on the channel that it is licensed on."""
    if station.source is None:
        return None
    source = find_source(station.source, station, directory, findings)
    if source is None or source is station or not directory.is_licensed(source):
        return None
    channel = directory.licensed_channel(source)
    if not is_tv_channel(channel):
        findings.append(Finding("invalid_channel", f"The source, {name_of(source)}, is {_on(channel)}."))
        return None
    return Signal(channel, station.source, source)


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


def signal_after_move(filed: Signal, directory: Directory, findings: list[Finding]) -> Signal | None:
    """The source's current channel, if it has left the one that was filed. The notice protects only the filed one."""
    source = filed.source
    if source is None or not directory.is_licensed(source) or filed.channel in directory.transmitter_channels(source):
        return None
    channel = directory.licensed_channel(source)
    if channel == filed.channel or not is_tv_channel(channel):
        return None
    move = f"{name_of(source)} was filed on channel {filed.channel} and is now licensed on channel {channel}."
    findings.append(Finding("source_channel_changed", move))
    return Signal(channel, filed.named, source, reason=f"{move} The protect-moved-sources setting protects both.")


def _on(channel: int | None) -> str:
    return "with no channel" if channel is None else f"on channel {channel}, outside 2 to 36 and 38 to 51"
