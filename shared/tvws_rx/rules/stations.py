"""Puts a reception's channels, sites and zones together as the station that users see."""

from tvws_rx.model import Protection, Source, Station, StationReference
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.explanations import explain
from tvws_rx.rules.receptions import Reception
from tvws_rx.rules.records import Facility
from tvws_rx.rules.zones import Contours, zone_toward
from tvws_rx.settings import Settings


def station_of(reception: Reception, directory: Directory, contours: Contours, settings: Settings) -> Station:
    facility = reception.station
    on_record = _source_on_record(facility, directory)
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
        explanation=explain(reception, directory.records.database, on_record),
        protections=_protections(reception, contours, waived=facility.facility_id in settings.waived_facility_ids),
        inputs=tuple(reception.inputs),
        replaced_source=on_record if reception.basis == "update" else None,
        findings=tuple(sorted(set(reception.findings))),
    )


def _source_on_record(facility: Facility, directory: Directory) -> StationReference | None:
    named = facility.source
    source = named and (directory.with_id(named.facility_id) or directory.with_call_sign(named.call_sign))
    return (
        StationReference(source.facility_id, source.call_sign, directory.licensed_channel(source)) if source else named
    )


def _protections(reception: Reception, contours: Contours, waived: bool) -> tuple[Protection, ...]:
    """One for each channel, source and place, however many rows ask for it."""
    protections: dict[object, Protection] = {}
    # A channel that was filed needs no other reason, so filed ones go first.
    for feed in sorted(reception.feeds, key=lambda feed: feed.signal.reason is not None):
        signal = feed.signal
        named = signal.source or signal.named
        never_too_far = waived or (signal.source is not None and signal.source.low_power)
        for site in feed.sites:
            point = site.point
            key = (signal.channel, named.facility_id, named.call_sign, point)
            if key not in protections:
                zone, origin = zone_toward(point, feed.transmitters, contours, never_too_far)
                latitude, longitude = (origin.latitude, origin.longitude) if origin else (None, None)
                source = Source(named.facility_id, named.call_sign, latitude, longitude)
                protections[key] = Protection(signal.channel, feed.delivery_method, source, site, zone, signal.reason)
    return tuple(sorted(protections.values(), key=lambda protection: protection.channel))
