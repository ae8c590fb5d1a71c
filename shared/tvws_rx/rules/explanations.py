"""Why a station has the protections that it has, in plain words."""

from tvws_rx.model import Database, StationReference
from tvws_rx.rules.receive_channels import MICROWAVE, OFF_AIR_FROM_TRANSLATOR, OFF_AIR_FROM_TV, SATELLITE, Signal
from tvws_rx.rules.receptions import Feed, Reception
from tvws_rx.rules.sources import name_of

_OFF_AIR_WITH_NO_CHANNEL = "An off-air input has no usable channel, so it cannot be protected."
_WHY_UNPROTECTED: dict[str | None, str] = {
    OFF_AIR_FROM_TV: _OFF_AIR_WITH_NO_CHANNEL,
    OFF_AIR_FROM_TRANSLATOR: _OFF_AIR_WITH_NO_CHANNEL,
    MICROWAVE: "A microwave input is not on a TV channel, so it needs no protection.",
    SATELLITE: "A satellite input needs no protection.",
}


def explain(reception: Reception, database: Database, on_record: StationReference | None) -> str:
    label = database.upper()
    if reception.basis == "update":
        replaces = f", and replaces the {label} source, {name_of(on_record)}" if on_record else ""
        sentences = [f"The operator's update applies{replaces}.", *map(_describe, reception.feeds)]
        unprotected = [filed.delivery_method for filed in reception.inputs if not filed.protected]
        sentences += [_WHY_UNPROTECTED[method] for method in unprotected if method in _WHY_UNPROTECTED]
        return " ".join(dict.fromkeys(sentences))
    opening = "No usable update is on file" if reception.inputs else "No update is on file"
    if reception.feeds:
        return f"{opening}, so the {label} source applies: {_signal(reception.feeds[0].signal)}."
    if on_record:
        cause = "is not another licensed TV station on a valid channel"
        return f"{opening}, and the {label} source, {name_of(on_record)}, {cause}, so nothing is protected."
    return f"{opening} and {label} names no source, so nothing is protected."


def _signal(signal: Signal) -> str:
    return f"{name_of(signal.source or signal.named)} on channel {signal.channel}"


def _describe(feed: Feed) -> str:
    if feed.signal.reason:
        return feed.signal.reason
    how = "by microwave" if feed.delivery_method == MICROWAVE else "off the air"
    places = {"receive": "the filed receive site", "transmitter": "the transmitter site"}
    where = " and ".join(dict.fromkeys(places[site.kind] for site in feed.sites))
    return f"It receives {_signal(feed.signal)} {how}, protected at {where}."
