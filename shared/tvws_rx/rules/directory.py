"""Which stations are licensed, on what channel and where."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from tvws_rx.model import Point
from tvws_rx.rules import call_signs
from tvws_rx.rules.records import Facility, Standing, StationRecords, Transmitter

_DELETED_PREFIX = "D"


class Directory:
    def __init__(self, records: StationRecords) -> None:
        self.records = records

    def covered_stations(self) -> list[Facility]:
        """Licensed translators, low-power and Class A stations, by facility ID."""
        covered = [each for each in self.records.facilities.values() if each.low_power and self.is_licensed(each)]
        return sorted(covered, key=lambda facility: facility.facility_id)

    def is_licensed(self, facility: Facility) -> bool:
        if facility.standing is Standing.UNLICENSED or (facility.call_sign or "").startswith(_DELETED_PREFIX):
            return False
        return facility.standing is Standing.LICENSED or bool(self.transmitters(facility))

    def transmitters(self, facility: Facility) -> Sequence[Transmitter]:
        return self.records.transmitters.get(facility.facility_id, ())

    def transmitter_sites(self, facility: Facility) -> tuple[Point, ...]:
        return tuple(sorted({each.location for each in self.transmitters(facility) if each.location}))

    def transmitter_channels(self, facility: Facility) -> set[int]:
        return {each.channel for each in self.transmitters(facility) if each.channel}

    def licensed_channel(self, facility: Facility) -> int | None:
        """Its transmitters' channel, or the facility's if they are on several or there are none."""
        channels = self.transmitter_channels(facility)
        return channels.pop() if len(channels) == 1 else facility.channel

    def transmitters_heard_on(self, facility: Facility, channel: int) -> list[Transmitter]:
        """Those that a site tuned to this channel can be pointing at.

        A full-power station's fill-in translators share its facility ID, on other channels, and are not what is heard.
        """
        located = [each for each in self.transmitters(facility) if each.location]
        return (
            [each for each in located if each.channel == channel]
            or [each for each in located if each.channel == facility.channel]
            or located
        )

    def with_id(self, facility_id: int | None) -> Facility | None:
        return None if facility_id is None else self.records.facilities.get(facility_id)

    def with_call_sign(self, call_sign: str | None) -> Facility | None:
        """The one station that it names, a licensed one for choice, ignoring case and a suffix such as -TV."""
        if not call_sign:
            return None
        stem = call_signs.without_suffix(call_sign)
        matches = call_signs.matching(call_sign, self._by_stem.get(stem, [])) or call_signs.matching(
            _DELETED_PREFIX + call_sign, self._by_stem.get(_DELETED_PREFIX + stem, [])
        )
        matches = [each for each in matches if self.is_licensed(each)] or matches
        return matches[0] if len(matches) == 1 else None

    @cached_property
    def _by_stem(self) -> dict[str, list[tuple[str, Facility]]]:
        by_stem = defaultdict(list)
        for facility in self.records.facilities.values():
            if facility.call_sign:
                by_stem[call_signs.without_suffix(facility.call_sign)].append((facility.call_sign, facility))
        return by_stem
