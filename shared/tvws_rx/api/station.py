"""One station, by facility ID or call sign."""

from urllib.parse import unquote

from aws_lambda_powertools.event_handler import Response

from tvws_rx.api.live import Live
from tvws_rx.api.problems import ApiError
from tvws_rx.api.routing import Routes
from tvws_rx.model import Station
from tvws_rx.store.control import Snapshot

_LONGEST_KEY = 40


class StationAnswer(Station, frozen=True):
    snapshot: str


def add_routes(routes: Routes, live: Live) -> None:
    @routes.add("GET", "/v1/stations/<station>", answer=StationAnswer, validate=False)
    def get_station(station: str) -> Response[str]:
        """What a station receives, where, and why.

        `station` is a facility ID or a call sign. Call signs match in any case, and without a suffix where that is
        unique.
        """
        snapshot = live.snapshot()
        stored = live.store.snapshots.station_json(snapshot.location, facility_id_of(station, snapshot, live))
        if stored is None:
            raise no_such_station(station)
        return Response(200, "application/json", f'{stored[:-1].decode()},"snapshot":"{snapshot.id}"}}')


def facility_id_of(station: str, snapshot: Snapshot, live: Live) -> int:
    key = unquote(station).strip()
    if len(key) > _LONGEST_KEY:
        raise no_such_station(station)
    if key.isdecimal():
        return int(key)
    matches = live.store.snapshots.stations_called(snapshot.location, key)
    if len(matches) > 1:
        choices = ", ".join(f"{call_sign} (facility {facility_id})" for call_sign, facility_id in matches)
        raise ApiError(404, f"{key} could be any of {choices}. Give one of them in full.", "station")
    if not matches:
        raise no_such_station(station)
    return matches[0][1]


def no_such_station(station: str) -> ApiError:
    key = unquote(station)[:_LONGEST_KEY]
    detail = f"{key} is not a licensed translator, low-power or Class A station in this snapshot."
    return ApiError(404, f"{detail} For the stations that receive it, use /v1/stations?source={key}", "station")
