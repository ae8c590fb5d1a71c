"""Which stations' protections differ between two snapshots."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Literal

from msgspec import Struct

from tvws_rx.model import Protection, Station


class Difference(Struct, frozen=True):
    facility_id: int
    call_sign: str | None
    kind: Literal["added", "removed", "changed"]
    before: tuple[Protection, ...]
    after: tuple[Protection, ...]


def differences(before: Sequence[Station], after: Sequence[Station]) -> Iterator[Difference]:
    old = {station.facility_id: station.protections for station in before}
    new = {station.facility_id: station.protections for station in after}
    call_signs = {station.facility_id: station.call_sign for station in (*before, *after)}
    for facility_id, call_sign in sorted(call_signs.items()):
        was, now = old.get(facility_id, ()), new.get(facility_id, ())
        if was != now and Counter(map(_substance, was)) != Counter(map(_substance, now)):
            kind: Literal["added", "removed", "changed"] = "changed" if was and now else "added" if now else "removed"
            yield Difference(facility_id, call_sign, kind, was, now)


def _substance(protection: Protection) -> object:
    """A source that only takes a new call sign changes nothing for a white space device."""
    source = protection.source
    return protection.channel, source.facility_id or source.call_sign, protection.site.point, protection.zone
