"""One picture from two databases. LMS, or the certified list, says which stations there are, and CDBS fills in."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from tvws_rx.geo.geodesic import distance_km
from tvws_rx.rules import call_signs
from tvws_rx.rules.directory import Directory
from tvws_rx.rules.protected_contours import SAME_TOWER_KM
from tvws_rx.rules.records import Antenna, Authority, Facility, Standing, StationRecords, Transmitter, Updates

# What the FCC calls a station that has no call sign yet.
_UNNAMED = ("NEW", *"0123456789")


def merge(current: StationRecords, cdbs: StationRecords) -> StationRecords:
    facilities, transmitters = dict(current.facilities), dict(current.transmitters)
    directory, old_directory = Directory(current), Directory(cdbs)
    for facility_id, facility in current.facilities.items():
        if (old := cdbs.facilities.get(facility_id)) is None:
            continue
        facilities[facility_id] = replace(_also_called(facility, [old.call_sign or ""]), cdbs_source=old.source)
        # A source that is no longer listed is named, but CDBS never brings a station back.
        if old.source and (source := old_directory.with_id(old.source.facility_id)):
            facilities.setdefault(source.facility_id, replace(source, standing=Standing.UNLICENSED))

        own = [_with_twins(each, old_directory.transmitters(old)) for each in transmitters.get(facility_id, ())]
        if facility.standing is Standing.LICENSED and not _granted(facility, directory):
            own += [_on_channel(each, facility.channel) for each in _granted(old, old_directory) if each.location]
        if own:
            transmitters[facility_id] = own
    radio = {key: service for key, service in cdbs.services.items() if key not in cdbs.facilities}
    return StationRecords(current.database, facilities, transmitters, {**radio, **current.services})


def with_filed_call_signs(records: StationRecords, updates: Updates) -> StationRecords:
    """The call sign on an update is a former one, if it is not the station's now."""
    renamed = {
        facility_id: _also_called(facility, filed)
        for facility_id, filed in updates.call_signs.items()
        if (facility := records.facilities.get(facility_id))
    }
    return replace(records, facilities={**records.facilities, **renamed})


def _granted(facility: Facility, directory: Directory) -> list[Transmitter]:
    return [each for each in directory.main_transmitters(facility) if each.authority is Authority.LICENCE]


def _also_called(facility: Facility, others: Iterable[str]) -> Facility:
    former = {*facility.former_call_signs, *map(call_signs.undeleted, others)} - {"", facility.call_sign}
    return replace(
        facility, former_call_signs=tuple(sorted(each for each in former if each and not each.startswith(_UNNAMED)))
    )


def _with_twins(transmitter: Transmitter, old: Sequence[Transmitter]) -> Transmitter:
    """An old licence's contour may be published under its CDBS application alone."""
    twins = sorted(
        each.application_id
        for each in old
        if (each.channel, each.analog) == (transmitter.channel, transmitter.analog)
        and each.location
        and transmitter.location
        and distance_km(each.location, transmitter.location) <= SAME_TOWER_KM
    )
    return replace(transmitter, other_application_ids=(*transmitter.other_application_ids, *twins))


def _on_channel(old: Transmitter, channel: int | None) -> Transmitter:
    """The channel is today's. If the station has left the old one, only the place still holds."""
    if channel in (None, old.channel):
        return old
    return replace(old, channel=channel, antenna=Antenna(), application_id="")
