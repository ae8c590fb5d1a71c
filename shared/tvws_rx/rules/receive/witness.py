"""Whether the certified database lists a protection: it does if a row has its channel, and a site within 1 km."""

import math
from collections import defaultdict
from typing import Generic, TypeVar

from tvws_rx.geo.geodesic import distance_km
from tvws_rx.model import Point
from tvws_rx.rules.receive.zones import Entitlement
from tvws_rx.rules.records import ListedSite, ListedSites

T = TypeVar("T")

MATCH_KM = 1
# Each strip of latitude is a little over that wide.
_STRIPS_PER_DEG = 100


class SiteMatcher(Generic[T]):
    def __init__(self) -> None:
        self._strips: defaultdict[tuple[int, int], list[tuple[Point, T]]] = defaultdict(list)

    def add(self, channel: int, site: Point, value: T) -> None:
        self._strips[channel, math.floor(site.latitude * _STRIPS_PER_DEG)].append((site, value))

    def matching(self, channel: int, site: Point | None) -> list[T]:
        if site is None or not self._strips:
            return []
        strip = math.floor(site.latitude * _STRIPS_PER_DEG)
        near = (each for step in (-1, 0, 1) for each in self._strips.get((channel, strip + step), ()))
        return [value for other, value in near if distance_km(site, other) <= MATCH_KM]


class Witness:
    def __init__(self, listed: ListedSites, is_cut_short: bool = False) -> None:
        self._listed, self._is_cut_short, self._rows = listed, is_cut_short, SiteMatcher[ListedSite]()
        for row in (*(listed.stations or ()), *(listed.headends or ())):
            self._rows.add(row.channel, row.location, row)

    def can_deny(self, name: str | None, may_be_headend: bool = False) -> bool:
        """Not if the receiver's row may be in a list, or on a line, that could not be read."""
        listed = self._listed
        is_read = listed.stations is not None and (listed.headends is not None or not may_be_headend)
        return is_read and not self._is_cut_short and not (name and name in listed.unread_text)

    def entitlement(self, channel: int, site: Point | None) -> Entitlement | None:
        """None if no row matches. A headend keeps the 80 km test, unless it has a waiver."""
        rows = self._rows.matching(channel, site)
        return max(map(_entitlement, rows)) if rows else None


def _entitlement(row: ListedSite) -> Entitlement:
    if not row.is_headend:
        return Entitlement.LISTED
    return Entitlement.WAIVED if row.is_waived else Entitlement.ORDINARY
