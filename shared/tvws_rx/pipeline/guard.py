"""The publish guard: reasons to doubt a snapshot enough to keep serving the live one."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from tvws_rx.certified import lists
from tvws_rx.manifest import Manifest
from tvws_rx.model import Database, OwnSite, Protection, Receiver
from tvws_rx.pipeline.environment import PublishConfig
from tvws_rx.rules.channels.incumbents import Incumbents
from tvws_rx.settings import AUTO, StationsSetting

# A shortened transmitter table keeps the channels, but loses the sites or the directions of their arcs. Other
# contours keep all of those, and may still take the zone away.
_PROTECTION_LOSSES: dict[str, Callable[[Protection], bool]] = {
    "live protections would be lost": lambda _: True,
    "live protections would lose their site": lambda each: each.site.latitude is not None,
    "live protections would lose their source's location": lambda each: each.source.latitude is not None,
    "live zones would stop restricting": lambda each: each.zone.restricts,
}


def unreadable_rows(manifest: Manifest, config: PublishConfig) -> Iterator[str]:
    for table, summary in manifest.inputs.items():
        if summary.required:
            what = f"rows of {table} are unreadable"
            yield from _over_limit(summary.unreadable_rows, summary.rows, config.max_unreadable_percent, what)


def lost_protections(live: Sequence[Receiver], new: Sequence[Receiver], config: PublishConfig) -> Iterator[str]:
    """Counted station by station, so that gains elsewhere hide nothing. A move to another channel is no loss."""
    for what, counts in _PROTECTION_LOSSES.items():
        before, after = (
            Counter(_key(receiver) for receiver in receivers for each in receiver.protections if counts(each))
            for receivers in (live, new)
        )
        # Each kind of loss implies the later ones, so the first is enough.
        for reason in _over_limit((before - after).total(), before.total(), config.max_protection_loss_percent, what):
            yield reason
            return


def back_to_cdbs(live: Database, new: Database, setting: StationsSetting) -> Iterator[str]:
    if setting == AUTO and new == "cdbs" != live:
        yield "The stations would go back to those of CDBS, which is frozen."


def lost_update_rows(live_rows: int, new_rows: int, config: PublishConfig) -> Iterator[str]:
    return _over_limit(live_rows - new_rows, live_rows, config.max_update_loss_percent, "update rows would be lost")


def lost_list_rows(live: Manifest, new: Manifest, config: PublishConfig) -> Iterator[str]:
    """A list that shrinks may take away links, land mobile stations or its word on a zone, and no protection."""
    for name in lists.ALL:
        before, after = (
            each.rows - each.unreadable_rows if (each := which.inputs.get(name)) else 0 for which in (live, new)
        )
        yield from _over_limit(before - after, before, config.max_update_loss_percent, f"rows of {name} would be lost")


def lost_transmitters(live: Incumbents | None, new: Incumbents | None, config: PublishConfig) -> Iterator[str]:
    """Each one that is lost makes a channel look open. They too are counted station by station."""
    before, after = (
        Counter(each.facility_id or each.call_sign for each in which.transmitters) if which else Counter()
        for which in (live, new)
    )
    what = "live TV transmitters would be lost"
    return _over_limit((before - after).total(), before.total(), config.max_protection_loss_percent, what)


def _key(receiver: Receiver) -> int | str:
    return receiver.name if isinstance(receiver, OwnSite) else receiver.facility_id


def _over_limit(count: int, total: int, limit_percent: float, what: str) -> Iterator[str]:
    if 100 * count > limit_percent * total:
        yield f"{count:,} of {total:,} {what} ({count / total:.1%}; the limit is {limit_percent:g}%)."
