"""Which channels translator receive sites restrict at a point."""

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
            arcs_km = widest["co_channel"].arc_km, widest["adjacent"].arc_km
            entries.append((widest["co_channel"], (each, *arcs_km, adjacent_channels(each.channel))))
        self._index = KeyholeIndex(entries)

    def at(self, latitude: float, longitude: float, eirp_w: float, uncertainty_m: float) -> list[RestrictedChannel]:
        """By channel, and within a channel by facility ID."""
        _, circle_km, adjacent_circle_km = tier_of(eirp_w)
        margin = margin_km(uncertainty_m)
        reasons: dict[int, list[Reason]] = {}
        for entry, distance_km, off_axis_rad in self._index.near(latitude, longitude, margin):
            zone, arc_km, adjacent_arc_km, neighbours = entry
            if distance_km - circle_km > margin and gap_to_arc_km(distance_km, off_axis_rad, arc_km) > margin:
                continue
            rounded_km = round(distance_km * 1000) / 1000
            reason = Reason(zone.facility_id, zone.call_sign, "co_channel", rounded_km)
            reasons.setdefault(zone.channel, []).append(reason)
            if (
                distance_km - adjacent_circle_km <= margin
                or gap_to_arc_km(distance_km, off_axis_rad, adjacent_arc_km) <= margin
            ):
                reason = Reason(zone.facility_id, zone.call_sign, "adjacent", rounded_km)
                for channel in neighbours:
                    reasons.setdefault(channel, []).append(reason)
        return [RestrictedChannel(channel, reasons[channel]) for channel in sorted(reasons)]
