"""contours.geojson: the contour of each source transmitter that has one."""

from collections.abc import Sequence

import numpy as np

from tvws_rx.exports.geojson import feature_collection, written_ring
from tvws_rx.geo.contour import Contour
from tvws_rx.geo.outlines import cut_at_antimeridian
from tvws_rx.geo.radials import RADIALS
from tvws_rx.rules.records import Facility, Transmitter

_DECIMALS = 5
# Radials run clockwise, and RFC 7946 wants the other way, back to the start.
_COUNTER_CLOCKWISE = np.arange(RADIALS, -1, -1) % RADIALS


def contours_geojson(contours: Sequence[tuple[Facility, Transmitter, Contour]]) -> bytes:
    features = [
        (
            {
                "facility_id": source.facility_id,
                "call_sign": source.call_sign,
                "channel": transmitter.channel,
                "contour": contour.kind,
                "application_id": transmitter.application_id,
                "latitude": place.latitude,
                "longitude": place.longitude,
            },
            _rings(contour),
        )
        for source, transmitter, contour in contours
        if (place := transmitter.location)
    ]
    return feature_collection(sorted(features, key=lambda each: (each[0]["facility_id"], str(each[0]), each[1])))


def _rings(contour: Contour) -> list[bytes]:
    ring = contour.vertices[_COUNTER_CLOCKWISE, ::-1].round(_DECIMALS)
    west, east = ring[:, 0].min(), ring[:, 0].max()
    crosses = max(-west, east, east - west) > 180
    return list(map(written_ring, cut_at_antimeridian(ring) if crosses else [ring]))
