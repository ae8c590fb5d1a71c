"""The zone round a receive site: 47 CFR 15.712(b)."""

from collections.abc import Mapping, Sequence
from enum import IntEnum, auto
from typing import NamedTuple

from tvws_rx.geo.contour import Contour
from tvws_rx.geo.geodesic import geodesic_between
from tvws_rx.model import ContourKind, Point, Zone
from tvws_rx.rules.protected_contours import SAME_TOWER_KM
from tvws_rx.rules.receive.receive_sites import SAME_SITE_KM
from tvws_rx.rules.receive.separations import CO_CHANNEL_ARC_KM
from tvws_rx.rules.records import Transmitter

MAX_OUTSIDE_CONTOUR_KM = 80
# No contour is so large that a site this far from its transmitter is within 80 km of it.
MAX_FROM_TRANSMITTER_KM = 300
# How far a contour may be from the true one. Within this, the doubt goes to the site.
TOLERANCE_KM: dict[ContourKind, float] = {"computed": 1, "published": 5}
# Nothing says which of several transmitters a site hears, so any keyhole comes before the lack of one.
_PREFERENCE = {"keyhole": 0, "circle": 1, "inside_contour": 2, "too_far": 3, "assumed": 4}


class Entitlement(IntEnum):
    """A waived site is never too far. One that a certified database lists keeps a zone inside the contour too."""

    ORDINARY = auto()
    WAIVED = auto()
    LISTED = auto()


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
    entitlement: Entitlement,
    aim: Point | None = None,
) -> tuple[Zone, Point | None]:
    """The zone, and the location of the transmitter that it points at. That is `aim` if no transmitter is known."""
    if site is None:
        return Zone("no_site"), min((each.location for each in transmitters if each.location), default=None)
    choices = [
        (each, _choice(site, each.location, contours.get(each), entitlement)) for each in transmitters if each.location
    ]
    if not choices:
        return _choice(site, aim, None, entitlement).zone if aim else Zone("circle"), aim
    best = choices[0][1] if len(choices) == 1 else _best_of(choices)
    return best.zone, best.location


def _best_of(choices: Sequence[tuple[Transmitter, _Choice]]) -> _Choice:
    inside = [each for each, choice in choices if choice.zone.contour and choice.reach_km <= 0]
    heard = [choice for _, choice in choices]
    if not all(each.low_power for each in inside):
        # Inside a station's main contour, a site has no need of its replacement translators.
        heard = [choice for each, choice in choices if not each.low_power]
    if inside:
        # Nor of a circle for a transmitter on its own tower whose contour is unknown.
        heard = [choice for choice in heard if choice.zone != Zone("circle")]
    best, *others = sorted(heard, key=lambda each: (*each[:3], each.zone.contour or ""))
    if best.zone.status != "too_far":
        return best
    # A nearer transmitter whose contour is unknown may well be in reach.
    unknown = (each for each in others if each.zone.status == "assumed")
    return next((each for each in unknown if each.apart_km < best.apart_km - SAME_TOWER_KM), best)


def _choice(site: Point, location: Point, contour: Contour | None, entitlement: Entitlement) -> _Choice:
    path = geodesic_between(site, location)
    # On the source's own tower there is no direction to it.
    azimuth_deg = round(path.azimuth_deg, 1) % 360 if path.length_km > SAME_SITE_KM else None
    if contour is None:
        reach_km = path.length_km
        zone = _by_distance(azimuth_deg, reach_km, entitlement)
    else:
        reach_km = contour.outside_km(path if contour.centre == location else geodesic_between(site, contour.centre))
        zone = _by_contour(azimuth_deg, reach_km, contour.kind, entitlement)
    return _Choice(_PREFERENCE[zone.status], reach_km, location, path.length_km, zone)


def _by_distance(azimuth_deg: float | None, apart_km: float, entitlement: Entitlement) -> Zone:
    if azimuth_deg is None:
        return Zone("circle")
    if apart_km > MAX_FROM_TRANSMITTER_KM and entitlement is Entitlement.ORDINARY:
        return Zone("too_far", azimuth_deg)
    return Zone("assumed", azimuth_deg, round(min(apart_km, CO_CHANNEL_ARC_KM), 3))


def _by_contour(azimuth_deg: float | None, outside_km: float, kind: ContourKind, entitlement: Entitlement) -> Zone:
    """The arc "shall not exceed the distance from the receive site to the protected contour", its nearest point."""
    if outside_km <= 0 or azimuth_deg is None:
        is_surely_inside = azimuth_deg is None or outside_km <= -TOLERANCE_KM[kind]
        needs_none = is_surely_inside and entitlement is not Entitlement.LISTED
        return Zone("inside_contour" if needs_none else "circle", azimuth_deg, None, kind)
    if outside_km >= MAX_OUTSIDE_CONTOUR_KM + TOLERANCE_KM[kind] and entitlement is Entitlement.ORDINARY:
        return Zone("too_far", azimuth_deg, None, kind)
    return Zone("keyhole", azimuth_deg, round(min(outside_km, CO_CHANNEL_ARC_KM), 3), kind)
