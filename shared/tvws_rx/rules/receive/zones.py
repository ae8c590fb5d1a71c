"""The zone round a receive site: 47 CFR 15.712(b)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tvws_rx.geo.contour import Contour
from tvws_rx.geo.geodesic import geodesic_between
from tvws_rx.model import ContourKind, Point, Zone
from tvws_rx.rules.protected_contours import SAME_TOWER_KM
from tvws_rx.rules.receive.receive_sites import SAME_SITE_KM
from tvws_rx.rules.receive.separations import CO_CHANNEL_ARC_KM
from tvws_rx.rules.records import Transmitter

MAX_OUTSIDE_CONTOUR_KM = 80
# How far a contour may be from the true one. Within this, the doubt goes to the site.
TOLERANCE_KM: dict[ContourKind, float] = {"computed": 1, "published": 5}
# Nothing says which of several transmitters a site hears, so any keyhole comes before the lack of one.
_PREFERENCE = {"keyhole": 0, "circle": 1, "inside_contour": 2, "too_far": 3, "assumed": 4}


class _Choice(NamedTuple):
    """The zone toward one transmitter. `reach_km` is to its contour or, with none, to the transmitter."""

    preference: int
    reach_km: float
    location: Point
    apart_km: float
    zone: Zone


def zone_toward(
    site: Point | None,
    transmitters: Sequence[Transmitter],
    contours: Mapping[Transmitter, Contour],
    never_too_far: bool,
) -> tuple[Zone, Point | None]:
    """The zone, and the location of the transmitter that it points at."""
    if site is None:
        return Zone("no_site"), min((each.location for each in transmitters if each.location), default=None)
    choices = [
        # 15.713(c)(1) has no 80 km limit for those that receive a low-power station.
        _choice(site, each.location, contours.get(each), never_too_far or each.low_power)
        for each in transmitters
        if each.location
    ]
    if not choices:
        return Zone("circle"), None
    best, *others = (
        choices if len(choices) == 1 else sorted(choices, key=lambda each: (*each[:3], each.zone.contour or ""))
    )
    if best.zone.status == "too_far":
        # A nearer transmitter whose contour is unknown may well be in reach.
        unknown = (each for each in others if each.zone.status == "assumed")
        best = next((each for each in unknown if each.apart_km < best.apart_km - SAME_TOWER_KM), best)
    return best.zone, best.location


def _choice(site: Point, location: Point, contour: Contour | None, never_too_far: bool) -> _Choice:
    path = geodesic_between(site, location)
    azimuth_deg = round(path.azimuth_deg, 1) % 360
    reach_km = path.length_km
    if reach_km <= SAME_SITE_KM:
        zone = Zone("circle")
    elif contour is None:
        zone = Zone("assumed", azimuth_deg, round(min(reach_km, CO_CHANNEL_ARC_KM), 3))
    else:
        reach_km = contour.outside_km(path if contour.centre == location else geodesic_between(site, contour.centre))
        zone = _by_contour(azimuth_deg, reach_km, contour.kind, never_too_far)
    return _Choice(_PREFERENCE[zone.status], reach_km, location, path.length_km, zone)


def _by_contour(azimuth_deg: float, outside_km: float, kind: ContourKind, never_too_far: bool) -> Zone:
    """The arc "shall not exceed the distance from the receive site to the protected contour", its nearest point."""
    if outside_km <= 0:
        return Zone("circle" if outside_km > -TOLERANCE_KM[kind] else "inside_contour", azimuth_deg, None, kind)
    if outside_km >= MAX_OUTSIDE_CONTOUR_KM + TOLERANCE_KM[kind] and not never_too_far:
        return Zone("too_far", azimuth_deg, None, kind)
    return Zone("keyhole", azimuth_deg, round(min(outside_km, CO_CHANNEL_ARC_KM), 3), kind)
