"""Which channels translator receive sites restrict at a point."""

import math
from collections.abc import Iterable, Iterator
from typing import TypeVar

from msgspec import Struct

from tvws_rx.geo.keyhole import gap_to_arc_km
from tvws_rx.geo.keyhole_index import KeyholeIndex
from tvws_rx.model import OwnSite, Point, Protection, Receiver, Zone
from tvws_rx.rules.channel_plan import adjacent_channels
from tvws_rx.rules.receive.separations import HIGHEST_TIER, Relation, keyholes_of, margin_km, tier_of

R = TypeVar("R", bound=Receiver)


class RestrictingZone(Struct, frozen=True):
    """All that a point query needs of a protection. A site of the user's own has `site_name` and no facility ID."""

    facility_id: int | None
    call_sign: str | None
    channel: int
    site: Point
    zone: Zone
    site_name: str | None = None


class Reason(Struct, frozen=True, gc=False):
    """`distance_km` is from the point to the receive site. `site` names a site of the user's own."""

    facility_id: int | None
    call_sign: str | None
    relation: Relation
    distance_km: float
    site: str | None = None


class RestrictedChannel(Struct, frozen=True, gc=False):
    channel: int
    reasons: list[Reason]


def identity_of(receiver: Receiver) -> tuple[int | None, str | None, str | None]:
    """Its facility ID, its call sign, and its name as a site of the user's own."""
    return (
        (None, None, receiver.name)
        if isinstance(receiver, OwnSite)
        else (receiver.facility_id, receiver.call_sign, None)
    )


def restricting_protections(receivers: Iterable[R]) -> Iterator[tuple[R, Protection, Point]]:
    for receiver in receivers:
        for protection in receiver.protections:
            if protection.zone.restricts and (site := protection.site.point):
                yield receiver, protection, site


def restricting_zones(receivers: Iterable[Receiver]) -> list[RestrictingZone]:
    zones = []
    for receiver, protection, site in restricting_protections(receivers):
        facility_id, call_sign, name = identity_of(receiver)
        zones.append(RestrictingZone(facility_id, call_sign, protection.channel, site, protection.zone, name))
    return zones


class Restrictions:
    def __init__(self, zones: Iterable[RestrictingZone]) -> None:
        entries = []
        for each in zones:
            widest = keyholes_of(each.site, each.zone, HIGHEST_TIER)
            same, adjacent = widest["co_channel"], widest["adjacent"]
            sizes = math.radians(same.azimuth_deg), same.arc_km, adjacent.arc_km
            who = each.facility_id, each.call_sign, each.site_name
            entries.append((same, (*who, each.channel, adjacent_channels(each.channel), *sizes)))
        self._index = KeyholeIndex(entries)

    def at(self, latitude: float, longitude: float, eirp_w: float, uncertainty_m: float) -> list[RestrictedChannel]:
        """By channel, and within a channel the nearest site first."""
        margin = margin_km(uncertainty_m)
        sites = self._index.near(latitude, longitude, margin)
        if not sites:
            return []
        _, circle_km, adjacent_circle_km = tier_of(eirp_w)
        reasons: dict[int, list[Reason]] = {}
        for distance_km, azimuth_rad, zones in sites:
            closest_km, rounded_km = distance_km - margin, round(distance_km * 1000) / 1000
            for facility_id, call_sign, name, channel, neighbours, axis_rad, arc_km, adjacent_arc_km in zones:
                off_axis_rad = azimuth_rad - axis_rad
                if closest_km > circle_km and (
                    closest_km > arc_km or gap_to_arc_km(distance_km, off_axis_rad, arc_km) > margin
                ):
                    continue
                reasons.setdefault(channel, []).append(Reason(facility_id, call_sign, "co_channel", rounded_km, name))
                if closest_km <= adjacent_circle_km or (
                    closest_km <= adjacent_arc_km
                    and gap_to_arc_km(distance_km, off_axis_rad, adjacent_arc_km) <= margin
                ):
                    for neighbour in neighbours:
                        reasons.setdefault(neighbour, []).append(
                            Reason(facility_id, call_sign, "adjacent", rounded_km, name)
                        )
        return [RestrictedChannel(channel, reasons[channel]) for channel in sorted(reasons)]
