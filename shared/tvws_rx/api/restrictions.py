"""Which channels are restricted at a point, and the zones that the map draws."""

import json
import re
from contextlib import suppress
from typing import Annotated

import msgspec
from aws_lambda_powertools.event_handler import Response
from aws_lambda_powertools.event_handler.openapi.params import Query
from msgspec import Meta, Struct

from tvws_rx import limits
from tvws_rx.api.live import Live
from tvws_rx.api.paging import Cursor, place_of
from tvws_rx.api.problems import ApiError, bad_parameter
from tvws_rx.api.routing import Routes, json_response
from tvws_rx.geo.keyhole import HALF_ANGLE_DEG
from tvws_rx.geo.territory import in_us_territory
from tvws_rx.rules import separations
from tvws_rx.rules.restrictions import RestrictedChannel, RestrictingZone, Restrictions
from tvws_rx.store.snapshots import ZONES_INDEX

_NOTE = "Only translator receive sites are considered. A channel that is not listed may still be unavailable."
_OUTSIDE = "This point is outside US territory, or far out on open water. Check the coordinates."
_PARAMETERS = ("lat", "lon", "eirp_w", "uncertainty_m")
_MAP_PAGE_ZONES = 20_000

_MAX_EIRP_W = separations.HIGHEST_TIER.max_eirp_w
_DEFAULT_EIRP_W = float(separations.LOWEST_TIER.max_eirp_w)
_DEFAULT_UNCERTAINTY_M = float(separations.ALLOWED_UNCERTAINTY_M)
EirpQuery = Annotated[float, Query(gt=0, le=_MAX_EIRP_W, allow_inf_nan=False, description="The device's EIRP in watts")]
UncertaintyQuery = Annotated[
    float, Query(ge=0, le=limits.UNCERTAINTY_M, allow_inf_nan=False, description="Of the device's location, in metres")
]


class Device(Struct, kw_only=True):
    eirp_w: Annotated[float, Meta(gt=0, le=_MAX_EIRP_W)] | None = None
    uncertainty_m: Annotated[float, Meta(ge=0, le=limits.UNCERTAINTY_M)] | None = None


class BatchPoint(Device):
    lat: Annotated[float, Meta(ge=-90, le=90)]
    lon: Annotated[float, Meta(ge=-180, le=180)]


class Batch(Device, forbid_unknown_fields=True):
    """A point's own eirp_w and uncertainty_m come first, then the batch's, then the query's."""

    points: Annotated[list[BatchPoint], Meta(max_length=limits.BATCH_POINTS)]


class PointResult(Struct, gc=False):
    lat: float
    lon: float
    eirp_w: float
    uncertainty_m: float
    in_us_territory: bool
    warning: str | None
    channels: list[RestrictedChannel]


class PointAnswer(PointResult):
    snapshot: str
    note: str


class BatchAnswer(Struct):
    snapshot: str
    note: str
    results: list[PointResult]


def add_routes(routes: Routes, live: Live) -> None:
    def load_zones(location: str) -> list[RestrictingZone]:
        return msgspec.json.decode(live.store.snapshots.file(location, ZONES_INDEX), type=list[RestrictingZone])

    def load_index(location: str) -> Restrictions:
        return Restrictions(load_zones(location))

    @routes.add("GET", "/v1/restrictions", answer=PointAnswer)
    def get_restrictions(
        lat: Annotated[float, Query(ge=-90, le=90, allow_inf_nan=False, description="NAD83 degrees north")],
        lon: Annotated[float, Query(ge=-180, le=180, allow_inf_nan=False, description="NAD83 degrees east")],
        eirp_w: EirpQuery = _DEFAULT_EIRP_W,
        uncertainty_m: UncertaintyQuery = _DEFAULT_UNCERTAINTY_M,
    ) -> Response[str]:
        """The channels that translator receive sites restrict at a point.

        It never calls a channel available: TV contours and other incumbents restrict channels too.
        """
        _refuse_unknown_parameters(routes)
        snapshot = live.snapshot()
        result = _result(live.loaded(snapshot, load_index), lat, lon, eirp_w, uncertainty_m)
        return json_response(PointAnswer(*msgspec.structs.astuple(result), snapshot.id, _NOTE))  # type: ignore[call-arg]

    @routes.add("POST", "/v1/restrictions", answer=BatchAnswer, body=Batch)
    def post_restrictions(
        eirp_w: EirpQuery = _DEFAULT_EIRP_W, uncertainty_m: UncertaintyQuery = _DEFAULT_UNCERTAINTY_M
    ) -> Response[str]:
        """The same for up to 1,000 points, in order."""
        _refuse_unknown_parameters(routes)
        batch, snapshot = _read_batch(routes), live.snapshot()
        eirp_w = batch.eirp_w or eirp_w
        uncertainty_m = uncertainty_m if batch.uncertainty_m is None else batch.uncertainty_m
        index, results, reason_count = live.loaded(snapshot, load_index), [], 0
        for point in batch.points:
            own_uncertainty_m = uncertainty_m if point.uncertainty_m is None else point.uncertainty_m
            results.append(_result(index, point.lat, point.lon, point.eirp_w or eirp_w, own_uncertainty_m))
            for channel in results[-1].channels:
                reason_count += len(channel.reasons)
            if reason_count > limits.BATCH_REASONS:
                raise bad_parameter(
                    "points", f"the answer would hold over {limits.BATCH_REASONS:,} reasons. Send fewer"
                )
        return json_response(BatchAnswer(snapshot.id, _NOTE, results))

    @routes.add("GET", "/map/zones", public=False)
    def get_map_zones(cursor: Cursor = None) -> Response[str]:
        """Zones as a few numbers each, with the distances to draw them by: polygons would be ten times the size."""
        place = place_of(cursor, live)
        page = place.page_of(live.loaded(place.snapshot, load_zones), _MAP_PAGE_ZONES)
        rows = [
            (z.facility_id, z.channel, z.site.latitude, z.site.longitude, z.zone.azimuth_deg, z.zone.arc_km)
            for z in page.items
        ]
        geometry = {
            "tiers": [tier._asdict() for tier in separations.POWER_TIERS],
            "adjacent_arc_km": separations.ADJACENT_ARC_KM,
            "half_angle_deg": HALF_ANGLE_DEG,
        }
        return json_response(
            {"snapshot": page.snapshot, "items": rows, "next_cursor": page.next_cursor, "geometry": geometry}
        )


def _result(index: Restrictions, lat: float, lon: float, eirp_w: float, uncertainty_m: float) -> PointResult:
    inside = in_us_territory(lat, lon)
    warning = None
    if not inside:
        lost_sign = lon > 0 and in_us_territory(lat, -lon)
        warning = f"{_OUTSIDE} Did the longitude lose its minus sign?" if lost_sign else _OUTSIDE
    return PointResult(lat, lon, eirp_w, uncertainty_m, inside, warning, index.at(lat, lon, eirp_w, uncertainty_m))


def _refuse_unknown_parameters(routes: Routes) -> None:
    """A misspelt eirp_w would otherwise get the answer for the weakest device."""
    for name in routes.resolver.current_event.query_string_parameters:
        if name not in _PARAMETERS:
            raise bad_parameter(name, f"unknown. The parameters are {', '.join(_PARAMETERS)}")


def _read_batch(routes: Routes) -> Batch:
    try:
        body = routes.resolver.current_event.decoded_body or ""
        with suppress(msgspec.DecodeError, UnicodeError):
            return msgspec.json.decode(body, type=Batch)
        # Python's parser is slower, but takes NaN, which lets the error name the point that has it.
        document = json.loads(body)
    except (ValueError, RecursionError):
        raise ApiError(400, 'body: not JSON. Send {"points": [{"lat": ..., "lon": ...}]}.', "body") from None
    try:
        return msgspec.convert(document, Batch)
    except UnicodeError:
        raise bad_parameter("body", "holds text that is not Unicode") from None
    except msgspec.ValidationError as error:
        cause, _, path = str(error).partition(" - at `$.")
        missing = re.findall(r"(?:required|unknown) field `(\w+)`", cause)
        raise bad_parameter(".".join(filter(None, [path.rstrip("`"), *missing])) or "body", cause) from None
