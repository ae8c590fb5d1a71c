"""Which channels translator receive sites restrict at a point."""

import math
from collections.abc import Iterable, Iterator

from msgspec import Struct

from tvws_rx.geo.keyhole import gap_to_arc_km
from tvws_rx.geo.keyhole_index import KeyholeIndex
from tvws_rx.model import Point, Protection, Station, Zone
from tvws_rx.rules.channels import adjacent_channels
from tvws_rx.rules.separations import HIGHEST_TIER, Relation, keyholes_of, margin_km, tier_of


class RestrictingZone(Struct, frozen=True):
    """All that a point query needs of a protection."""

    facility_id: int
    call_sign: str | None
    channel: int
    site: Point
    zone: Zone


class Reason(Struct, frozen=True, gc=False):
    """`distance_km` is from the point to the receive site."""

    facility_id: int
    call_sign: str | None
    relation: Relation
    distance_km: float


class RestrictedChannel(Struct, frozen=True, gc=False):
    channel: int
    reasons: list[Reason]


def restricting_protections(stations: Iterable[Station]) -> Iterator[tuple[Station, Protection, Point]]:
    for station in stations:
        for protection in station.protections:
            if protection.zone.restricts and (site := protection.site.point):
                yield station, protection, site


def restricting_zones(stations: Iterable[Station]) -> list[RestrictingZone]:
    return [
        RestrictingZone(station.facility_id, station.call_sign, protection.channel, site, protection.zone)
        for station, protection, site in restricting_protections(stations)
    ]


class Restrictions:
    def __init__(self, zones: Iterable[RestrictingZone]) -> None:
        entries = []
        for each in zones:
            widest = keyholes_of(each.site, each.zone, HIGHEST_TIER)
            same, adjacent = widest["co_channel"], widest["adjacent"]
            sizes = math.radians(same.azimuth_deg), same.arc_km, adjacent.arc_km
            entries.append(
                (same, (each.facility_id, each.call_sign, each.channel, adjacent_channels(each.channel), *sizes))
            )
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
            for facility_id, call_sign, channel, neighbours, axis_rad, arc_km, adjacent_arc_km in zones:
                off_axis_rad = azimuth_rad - axis_rad
                if closest_km > circle_km and (
                    closest_km > arc_km or gap_to_arc_km(distance_km, off_axis_rad, arc_km) > margin
                ):
                    continue
                reasons.setdefault(channel, []).append(Reason(facility_id, call_sign, "co_channel", rounded_km))
                if closest_km <= adjacent_circle_km or (
                    closest_km <= adjacent_arc_km
                    and gap_to_arc_km(distance_km, off_axis_rad, adjacent_arc_km) <= margin
                ):
                    for neighbour in neighbours:
                        reasons.setdefault(neighbour, []).append(Reason(facility_id, call_sign, "adjacent", rounded_km))
        return [RestrictedChannel(channel, reasons[channel]) for channel in sorted(reasons)]
