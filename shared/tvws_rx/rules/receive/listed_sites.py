"""The certified database's rows as a fill-in. A row never removes a protection, and never doubles one."""

from collections.abc import Mapping, Sequence

from tvws_rx.geo.geodesic import distance_km
from tvws_rx.model import Finding, Point, Site, StationReference
from tvws_rx.rules import call_signs
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.protected_contours import SAME_TOWER_KM
from tvws_rx.rules.receive.own_sites import SiteReception
from tvws_rx.rules.receive.receive_channels import Signal
from tvws_rx.rules.receive.receive_sites import DISTANT_SITE_KM, SAME_SITE_KM
from tvws_rx.rules.receive.receptions import Feed, Reception
from tvws_rx.rules.receive.witness import SiteMatcher
from tvws_rx.rules.records import ListedSite, ListedSites

LISTED_REASON = "The certified database lists"
_Receiver = Reception | SiteReception


def rows_found(listed: ListedSites, receptions: Sequence[Reception]) -> list[bool]:
    """For each translator's row, whether these receptions give it. Some rows are other kinds of station's."""
    given = _matcher_of(receptions) if listed.stations else SiteMatcher()
    covered = {reception.station.call_sign for reception in receptions}
    return [
        bool(given.matching(row.channel, row.location))
        for row in listed.stations or ()
        if row.name in covered or call_signs.is_low_power(row.name)
    ]


def add_listed_sites(
    listed: ListedSites, receptions: Sequence[Reception], own: Sequence[SiteReception], directory: Directory
) -> list[SiteReception]:
    """Rows that name a covered station are added to its reception. Returns `own` and the other rows' sites, by name."""
    rows = [*(listed.stations or ()), *(listed.headends or ())]
    given, added = _matcher_of([*receptions, *own] if rows else ()), SiteMatcher[_Receiver]()
    covered = {reception.station.facility_id: reception for reception in receptions}
    sites = {each.name: each for each in own}
    for row in rows:
        station = None if row.is_headend else _station_named(row, covered, directory)
        # Stations that share a tower each need their own. A call sign that is unknown may be a new one of any of them.
        if matches := [each for each in given.matching(row.channel, row.location) if not station or each[0] is station]:
            if station:
                station.findings += _other_source(row, [feed for _, feed in matches])
            continue
        receiver = station or sites.setdefault(row.name, SiteReception(row.name, origin="certified"))
        if any(each is receiver for each in added.matching(row.channel, row.location)):
            continue
        if station and station.basis != "update" and not station.feeds:
            station.basis = "certified"
        receiver.feeds.append(_feed(row, station.transmitter_sites if station else (), directory))
        added.add(row.channel, row.location, receiver)
    return [sites[name] for name in sorted(sites)]


def _matcher_of(receivers: Sequence[_Receiver]) -> SiteMatcher[tuple[_Receiver, Feed]]:
    matcher = SiteMatcher[tuple[_Receiver, Feed]]()
    for receiver in receivers:
        for feed in receiver.feeds:
            for point in filter(None, (site.point for site in feed.sites)):
                matcher.add(feed.signal.channel, point, (receiver, feed))
    return matcher


def _station_named(row: ListedSite, covered: Mapping[int, Reception], directory: Directory) -> Reception | None:
    """A call sign that is only like a station's is that station's if it is near, and otherwise a namesake's."""
    facility = directory.with_call_sign(row.name)
    station = covered.get(facility.facility_id) if facility else None
    if station is None or station.station.call_sign == row.name:
        return station
    return station if _is_within(DISTANT_SITE_KM, row.location, station.transmitter_sites) else None


def _feed(row: ListedSite, transmitter_sites: Sequence[Point], directory: Directory) -> Feed:
    source, aim = directory.with_call_sign(row.source_call_sign), row.source_location
    heard = directory.transmitters_heard_on(source, row.channel) if source else []
    if aim and not _is_within(SAME_TOWER_KM, aim, [each.location for each in heard if each.location]):
        # The station database has the source elsewhere, or has only a namesake, so the row's own place is used.
        source, heard = source if source and source.call_sign == row.source_call_sign else None, []
    named = StationReference(None, row.source_call_sign, row.channel)
    name = Signal(row.channel, named, source).name
    signal = Signal(row.channel, named, source, f"{LISTED_REASON} {name} on channel {row.channel}.")
    is_at_transmitter = _is_within(SAME_SITE_KM, row.location, transmitter_sites)
    site = Site("transmitter" if is_at_transmitter else "receive", row.location.latitude, row.location.longitude)
    return Feed(signal, None, [site], heard, aim)


def _other_source(row: ListedSite, feeds: Sequence[Feed]) -> list[Finding]:
    places = [each.location for feed in feeds for each in feed.transmitters if each.location]
    if not (row.source_location and places) or _is_within(DISTANT_SITE_KM, row.source_location, places):
        return []
    names = f"from {row.source_call_sign or 'another source'}, and the zone points at {feeds[0].signal.name}"
    return [Finding("certified_source_differs", f"The certified database has channel {row.channel} {names}.")]


def _is_within(most_km: float, place: Point, others: Sequence[Point]) -> bool:
    return any(distance_km(place, each) <= most_km for each in others)
