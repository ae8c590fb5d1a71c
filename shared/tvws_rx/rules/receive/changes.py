"""Whose protections differ between two snapshots."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, TypeVar

from msgspec import Struct

from tvws_rx.model import OwnSite, Protection, Station

Key = TypeVar("Key", int, str)
Kind = Literal["added", "removed", "changed"]
_Protections = tuple[Protection, ...]


class Difference(Struct, frozen=True):
    facility_id: int
    call_sign: str | None
    kind: Kind
    before: _Protections
    after: _Protections


class SiteDifference(Struct, frozen=True):
    name: str
    kind: Kind
    before: _Protections
    after: _Protections


def differences(before: Sequence[Station], after: Sequence[Station]) -> list[Difference]:
    call_signs = {station.facility_id: station.call_sign for station in (*before, *after)}
    old, new = ({each.facility_id: each.protections for each in stations} for stations in (before, after))
    return [Difference(key, call_signs[key], kind, was, now) for key, kind, was, now in _differing(old, new)]


def site_differences(before: Sequence[OwnSite], after: Sequence[OwnSite]) -> list[SiteDifference]:
    old, new = ({each.name: each.protections for each in sites} for sites in (before, after))
    return [SiteDifference(*each) for each in _differing(old, new)]


def _differing(
    old: Mapping[Key, _Protections], new: Mapping[Key, _Protections]
) -> Iterator[tuple[Key, Kind, _Protections, _Protections]]:
    for key in sorted(old.keys() | new.keys()):
        was, now = old.get(key, ()), new.get(key, ())
        if was != now and Counter(map(_substance, was)) != Counter(map(_substance, now)):
            yield key, "changed" if was and now else "added" if now else "removed", was, now


def _substance(protection: Protection) -> object:
    """A source's new call sign, or the same zone from another kind of contour, changes nothing for a device."""
    source, zone = protection.source, protection.zone
    shape = zone.status, zone.azimuth_deg, zone.arc_km
    return protection.channel, source.facility_id or source.call_sign, protection.site.point, shape
