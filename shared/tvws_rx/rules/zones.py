"""The zone round a receive site: 47 CFR 15.712(b)."""

from collections.abc import Mapping, Sequence

from tvws_rx.geo.contour import Contour
from tvws_rx.geo.geodesic import distance_km, path_between
from tvws_rx.model import Point, Zone, ZoneStatus
from tvws_rx.records import Transmitter
from tvws_rx.rules.receive_sites import SAME_SITE_KM
from tvws_rx.rules.separations import CO_CHANNEL_ARC_KM

MAX_OUTSIDE_CONTOUR_KM = 80
# Wide enough for coordinates that differ by datum or rounding, too narrow to take another site's contour.
_CONTOUR_CENTRE_KM = 2

Contours = Mapping[str, Sequence[Contour]]


def zone_toward(
    site: Point | None, transmitters: Sequence[Transmitter], contours: Contours, waived: bool
) -> tuple[Zone, Point | None]:
    """The zone, and the location of the transmitter that it points at."""
    located = [(each.location, _contour_of(each, contours), each.low_power) for each in transmitters if each.location]
    if site is None:
        return Zone("no_site"), min((location for location, _, _ in located), default=None)
    if not located:
        return Zone("circle"), None
    if len(located) > 1:
        located.sort(key=lambda each: (_remoteness(site, each[0], each[1]), each[0], not each[2]))
    location, contour, low_power = located[0]

    path = path_between(site, location)
    if path.length_km <= SAME_SITE_KM:
        return Zone("circle"), location
    azimuth_deg = round(path.azimuth_deg, 1) % 360
    status: ZoneStatus = "assumed"
    arc_km = path.length_km
    if contour:
        status, arc_km = "keyhole", _to_contour_km(site, contour)
        if arc_km <= 0:
            return Zone("inside_contour", azimuth_deg), location
        # A low-power station's published contour is smaller than the one that the rule means.
        limited = not (waived or low_power)
        if limited and arc_km > MAX_OUTSIDE_CONTOUR_KM and contour.nearest_edge_km(site) > MAX_OUTSIDE_CONTOUR_KM:
            return Zone("too_far", azimuth_deg), location
    return Zone(status, azimuth_deg, round(min(arc_km, CO_CHANNEL_ARC_KM), 3)), location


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


def _remoteness(site: Point, location: Point, contour: Contour | None) -> tuple[bool, float]:
    """The nearest contour comes first; with no contours, the nearest transmitter."""
    if contour is None:
        return True, distance_km(site, location)
    along_axis_km = _to_contour_km(site, contour)
    return False, along_axis_km if along_axis_km <= 0 else contour.nearest_edge_km(site)
