"""Puts a reception's channels, sites and zones together as the station or site that users see."""

from collections.abc import Iterator, Sequence

from tvws_rx.errors import in_short
from tvws_rx.model import Finding, OwnSite, Protection, Source, SourceStation, Station
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.protected_contours import Contours
from tvws_rx.rules.receive.explanations import explain, recorded_source
from tvws_rx.rules.receive.own_sites import AddedRow, SiteReception
from tvws_rx.rules.receive.receptions import Feed, Reception
from tvws_rx.rules.receive.zones import Entitlement, zone_toward
from tvws_rx.settings import Settings

_SITE_FROM_CDBS = "LMS gives no licensed site for {}, so that of its CDBS licence is used."


def station_of(reception: Reception, directory: Directory, contours: Contours, settings: Settings) -> Station:
    facility, on_record = reception.station, reception.on_record
    protections = _protections(reception.feeds, contours, waived=facility.facility_id in settings.waived_facility_ids)
    findings = {*reception.findings, *_source_findings(reception.feeds, directory, contours)}
    if any(each.database != directory.records.database for each in directory.transmitters(facility)):
        findings.add(Finding("site_from_cdbs", _SITE_FROM_CDBS.format("the station")))
    return Station(
        facility_id=facility.facility_id,
        call_sign=facility.call_sign,
        service=facility.service,
        city=facility.city,
        state=facility.state,
        channel=directory.licensed_channel(facility),
        transmitter_sites=reception.transmitter_sites,
        whtspace_ids=reception.whtspace_ids,
        basis=reception.basis,
        explanation=explain(reception, protections, directory),
        protections=protections,
        inputs=tuple(reception.inputs),
        replaced_source=recorded_source(on_record, directory) if on_record and reception.basis == "update" else None,
        findings=tuple(sorted(findings)),
        former_call_signs=facility.former_call_signs,
    )


def site_of(reception: SiteReception, directory: Directory, contours: Contours) -> OwnSite:
    findings = {*reception.findings, *_source_findings(reception.feeds, directory, contours)}
    return OwnSite(reception.name, _protections(reception.feeds, contours, waived=False), tuple(sorted(findings)))


def site_warnings(rows: Sequence[AddedRow], contours: Contours, settings: Settings) -> list[str]:
    """A row that gets no zone is named too, because its author expects one."""
    doubts = []
    for row in rows:
        protections = _protections(row.feeds, contours, waived=row.facility_id in settings.waived_facility_ids)
        doubts += [f"{row.label}: {doubt}" for doubt in row.doubts]
        if not any(each.zone.restricts for each in protections):
            where = "over 80 km outside" if protections[0].zone.status == "too_far" else "inside"
            doubts.append(f"{row.label}: It gets no zone, being {where} the contour of {row.feeds[0].signal.name}.")
    return [in_short(doubts)] if doubts else []


def sources_of(feeds: Sequence[Feed]) -> list[SourceStation]:
    """Each once, by call sign."""
    found = {
        SourceStation(each.facility_id, each.call_sign, each.city, each.state, each.former_call_signs)
        if (each := feed.signal.source)
        else SourceStation(feed.signal.named.facility_id, feed.signal.named.call_sign)
        for feed in feeds
    }
    return sorted(found, key=lambda each: (each.call_sign or "", each.facility_id or 0))


def _source_findings(feeds: Sequence[Feed], directory: Directory, contours: Contours) -> Iterator[Finding]:
    for feed in feeds:
        for transmitter in feed.transmitters:
            if transmitter.database != directory.records.database:
                yield Finding("site_from_cdbs", _SITE_FROM_CDBS.format(f"the source, {feed.signal.name}"))
            if cause := contours.not_computed.get(transmitter):
                instead = "the published one is used" if transmitter in contours.known else "none is published"
                message = f"No contour is computed for a transmitter of {feed.signal.name}, and {instead}: {cause}."
                yield Finding("contour_not_computed", message)


def _protections(feeds: Sequence[Feed], contours: Contours, waived: bool) -> tuple[Protection, ...]:
    """One for each channel, source and place, however many rows ask for it."""
    protections: dict[object, Protection] = {}
    # A channel that was filed needs no other reason, so filed ones go first.
    for feed in sorted(feeds, key=lambda feed: feed.signal.reason is not None):
        signal = feed.signal
        named = signal.source or signal.named
        for site in feed.sites:
            point = site.point
            key = (signal.channel, named.facility_id, named.call_sign, point)
            if key not in protections:
                zone, aim = zone_toward(
                    point, feed.transmitters, contours.known, Entitlement.WAIVED if waived else Entitlement.ORDINARY
                )
                latitude, longitude = (aim.latitude, aim.longitude) if aim else (None, None)
                source = Source(named.facility_id, named.call_sign, latitude, longitude)
                protections[key] = Protection(signal.channel, feed.delivery_method, source, site, zone, signal.reason)
    return tuple(sorted(protections.values(), key=lambda protection: protection.channel))
