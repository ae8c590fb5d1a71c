"""What the map draws. These routes are not public."""

from collections import defaultdict

import msgspec
from aws_lambda_powertools.event_handler import Response
from msgspec import Raw, Struct

from tvws_rx.api.live import Live
from tvws_rx.api.paging import Cursor, place_of
from tvws_rx.api.routing import Routes, json_response
from tvws_rx.geo.keyhole import HALF_ANGLE_DEG
from tvws_rx.rules.receive import separations

_PAGE_ZONES = 20_000
_CONTOURS = "contours.geojson"


class _Properties(Struct):
    facility_id: int
    channel: int | None
    contour: str
    latitude: float
    longitude: float


class _Feature(Struct):
    properties: _Properties
    geometry: Raw


class _Features(Struct):
    features: list[_Feature]


def add_routes(routes: Routes, live: Live) -> None:
    snapshots = live.store.snapshots

    def load_contours(location: str) -> dict[str, list[_Feature]]:
        """By facility ID. A snapshot of format 1 has none."""
        by_source = defaultdict(list)
        if _CONTOURS in snapshots.manifest(location).artifacts:
            for feature in msgspec.json.decode(snapshots.file(location, _CONTOURS), type=_Features).features:
                by_source[str(feature.properties.facility_id)].append(feature)
        return by_source

    @routes.add("GET", "/map/zones", public=False)
    def get_map_zones(cursor: Cursor = None) -> Response[str]:
        """Zones as a few numbers each, with the distances to draw them by: polygons would be ten times the size."""
        place = place_of(cursor, live)
        page = place.page_of(live.loaded(place.snapshot, snapshots.zones), _PAGE_ZONES)
        rows = [
            (
                z.site_name or z.facility_id,
                z.channel,
                z.site.latitude,
                z.site.longitude,
                z.zone.azimuth_deg,
                z.zone.arc_km,
            )
            for z in page.items
        ]
        geometry = {
            "tiers": [tier._asdict() for tier in separations.POWER_TIERS],
            "adjacent_arc_km": separations.ADJACENT_ARC_KM,
            "half_angle_deg": HALF_ANGLE_DEG,
        }
        example = page.items[0].call_sign if page.items else None
        answer = {"snapshot": page.snapshot, "items": rows, "next_cursor": page.next_cursor}
        return json_response({**answer, "geometry": geometry, "example": example})

    @routes.add("GET", "/map/contours/<facility_id>", public=False, validate=False)
    def get_map_contours(facility_id: str) -> Response[str]:
        return json_response({"items": live.loaded(live.snapshot(), load_contours).get(facility_id, [])})
