"""The zone round a receive site: 47 CFR 15.712(b)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tvws_rx.geo.contour import Contour
from tvws_rx.geo.geodesic import distance_km, path_between
from tvws_rx.model import Point, Zone
from tvws_rx.rules.receive_sites import SAME_SITE_KM
from tvws_rx.rules.records import Transmitter
from tvws_rx.rules.separations import CO_CHANNEL_ARC_KM

MAX_OUTSIDE_CONTOUR_KM = 80
# Wide enough for coordinates that differ by datum or rounding, too narrow to take another site's contour.
_CONTOUR_CENTRE_KM = 2

Contours = Mapping[str, Sequence[Contour]]


class _Aim(NamedTuple):
    location: Point
    contour: Contour | None
    low_power: bool


def zone_toward(
    site: Point | None, transmitters: Sequence[Transmitter], contours: Contours, never_too_far: bool
) -> tuple[Zone, Point | None]:
    """The zone, and the location of the transmitter that it points at."""
    origins = [
        _Aim(each.location, _contour_of(each, contours), each.low_power) for each in transmitters if each.location
    ]
    if site is None:
        return Zone("no_site"), min((origin.location for origin in origins), default=None)
    if not origins:
        return Zone("circle"), None
    if len(origins) > 1:
        origins.sort(key=lambda each: (_remoteness(site, each), each.location, not each.low_power))
    origin, zone = origins[0], _zone(site, origins[0], never_too_far)
    if zone.status == "too_far":
        # A nearer transmitter whose contour is unknown may well be in reach.
        for other in origins[1:]:
            if (
                not other.contour
                and distance_km(site, other.location) < distance_km(site, origin.location) - _CONTOUR_CENTRE_KM
            ):
                return _zone(site, other, never_too_far), other.location
    return zone, origin.location


def _zone(site: Point, origin: _Aim, never_too_far: bool) -> Zone:
    path, contour = path_between(site, origin.location), origin.contour
    if path.length_km <= SAME_SITE_KM:
        return Zone("circle")
    azimuth_deg = round(path.azimuth_deg, 1) % 360
    if contour is None:
        return Zone("assumed", azimuth_deg, round(min(path.length_km, CO_CHANNEL_ARC_KM), 3))
    arc_km = _to_contour_km(site, contour)
    if arc_km <= 0:
        return Zone("inside_contour", azimuth_deg)
    # A low-power station's published contour is smaller than the one that the rule means.
    limited = not (never_too_far or origin.low_power)
    if limited and arc_km > MAX_OUTSIDE_CONTOUR_KM and contour.nearest_edge_km(site) > MAX_OUTSIDE_CONTOUR_KM:
        return Zone("too_far", azimuth_deg)
    return Zone("keyhole", azimuth_deg, round(min(arc_km, CO_CHANNEL_ARC_KM), 3))


def _contour_of(transmitter: Transmitter, contours: Contours) -> Contour | None:
    """A distributed system has a contour for each site. They are told apart by place, as the files' numbers differ."""
    candidates, location = contours.get(transmitter.application_id), transmitter.location
    if not candidates or location is None:
        return None
    apart_km, position = min((distance_km(each.centre, location), at) for at, each in enumerate(candidates))
    return candidates[position] if apart_km <= _CONTOUR_CENTRE_KM else None


def _to_contour_km(site: Point, contour: Contour) -> float:
    """Along the arc's axis. Negative inside the contour."""
    path = path_between(site, contour.centre)
    return path.length_km - contour.radius_km(path.back_azimuth_deg)


def _remoteness(site: Point, origin: _Aim) -> tuple[bool, float]:
    """The nearest contour comes first; with no contours, the nearest transmitter."""
    location, contour, _ = origin
    if contour is None:
        return True, distance_km(site, location)
    along_axis_km = _to_contour_km(site, contour)
    return False, along_axis_km if along_axis_km <= 0 else contour.nearest_edge_km(site)
