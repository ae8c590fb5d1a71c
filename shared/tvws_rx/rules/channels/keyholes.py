"""47 CFR 15.712(b) and (c): a device keeps out of the keyholes of receive sites and of broadcast auxiliary links."""

import math
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from tvws_rx.geo.keyhole import gap_to_arc_km
from tvws_rx.geo.keyhole_index import KeyholeIndex
from tvws_rx.model import Zone, name_of
from tvws_rx.rules.channels.separation import TIER_OF_LEVEL, Protected, Separation, Spot, related_channels
from tvws_rx.rules.receive.restrictions import RestrictingZone
from tvws_rx.rules.receive.separations import CO_CHANNEL_ARC_KM, HIGHEST_TIER, POWER_TIERS, Relation, keyholes_of
from tvws_rx.rules.records import Link

# By power level. A link has the same circles as a receive site.
CIRCLES_KM: dict[Relation, list[float]] = {
    "co_channel": [POWER_TIERS[tier].co_channel_circle_km for tier in TIER_OF_LEVEL],
    "adjacent": [POWER_TIERS[tier].adjacent_circle_km for tier in TIER_OF_LEVEL],
}


class Keyholes:
    def __init__(self, zones: Iterable[RestrictingZone], links: Iterable[Link]) -> None:
        sites = [
            (
                Protected("receive_site", each.site_name or name_of(each), facility_id=each.facility_id),
                each.channel,
                each.site,
                each.zone,
            )
            for each in zones
        ]
        sites += [
            (Protected("broadcast_link", each.call_sign or "a link"), each.channel, each.location, _zone_of(each))
            for each in links
        ]
        self._index = KeyholeIndex((keyholes_of(each[2], each[3], HIGHEST_TIER)["co_channel"], each) for each in sites)

    def separations(self, spot: Spot) -> Iterator[Separation]:
        for distance_km, bearing_rad, sites in self._index.near(
            spot.place.latitude, spot.place.longitude, spot.margin_km
        ):
            for who, channel, site, zone in sites:
                for relation, keyhole in keyholes_of(site, zone, HIGHEST_TIER).items():
                    off_axis_rad = bearing_rad - math.radians(keyhole.azimuth_deg)
                    is_in_arc = gap_to_arc_km(distance_km, off_axis_rad, keyhole.arc_km) <= spot.margin_km
                    if is_in_arc or distance_km <= keyhole.circle_km + spot.margin_km:
                        required_km = [max(each, keyhole.arc_km * is_in_arc) for each in CIRCLES_KM[relation]]
                        shape = keyhole.azimuth_deg, keyhole.arc_km
                        protected = replace(who, channel=channel, place=site, azimuth_and_arc_km=shape)
                        channels = related_channels(channel, relation)
                        yield Separation(protected, relation, channels, distance_km, required_km, required_km[0])


def _zone_of(link: Link) -> Zone:
    return Zone("keyhole", link.azimuth_deg, CO_CHANNEL_ARC_KM)
