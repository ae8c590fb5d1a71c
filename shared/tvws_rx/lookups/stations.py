"""Which covered station a key names."""

from collections.abc import Callable, Iterable

from msgspec.structs import astuple

from tvws_rx.errors import NotFoundError
from tvws_rx.model import Station
from tvws_rx.rules import call_signs

LONGEST_KEY = 40

CallSign = tuple[str, int]


class StationAnswer(Station, frozen=True, kw_only=True):
    snapshot: str

    @classmethod
    def of(cls, station: Station, snapshot_id: str) -> "StationAnswer":
        return cls(*astuple(station), snapshot=snapshot_id)


def facility_id_of(key: str, candidates: Callable[[bool], Iterable[CallSign]]) -> int | None:
    """`candidates` gives call signs that may match, with their facility IDs: current ones, or if asked former ones."""
    if len(key) > LONGEST_KEY:
        return None
    if key.isdecimal():
        return int(key)
    for former in (False, True):
        matches = call_signs.matching(key, ((entry[0], entry) for entry in candidates(former)))
        if len({facility_id for _, facility_id in matches}) > 1:
            choices = ", ".join(f"{call_sign} (facility {facility_id})" for call_sign, facility_id in matches)
            raise NotFoundError(f"{key} could be any of {choices}. Give one of them in full, or its facility ID.")
        if matches:
            return matches[0][1]
    return None


def call_signs_of(stations: Iterable[Station], former: bool) -> list[CallSign]:
    return [
        (call_sign, station.facility_id)
        for station in stations
        for call_sign in (station.former_call_signs if former else (station.call_sign,))
        if call_sign
    ]
