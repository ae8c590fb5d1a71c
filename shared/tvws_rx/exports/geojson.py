"""GeoJSON from rings that are each written out once, as `[[lon,lat],...]`."""

from collections.abc import Iterable, Sequence

import msgspec
import numpy as np
import orjson

from tvws_rx.geo.outlines import Ring


def written_ring(ring: Ring) -> bytes:
    """orjson takes the array as it is. Making Python floats of it would be most of the work."""
    return orjson.dumps(np.ascontiguousarray(ring), option=orjson.OPT_SERIALIZE_NUMPY)


def feature_collection(features: Iterable[tuple[object, Sequence[bytes]]]) -> bytes:
    """Each feature is its properties and its rings: one, or several where the antimeridian cuts it."""
    parts = []
    for properties, rings in features:
        kind, opening, closing = (b"Polygon", b"[", b"]") if len(rings) == 1 else (b"MultiPolygon", b"[[", b"]]")
        head = b'{"type":"Feature","properties":%b,"geometry":{"type":"%b","coordinates":%b'
        parts += [head % (msgspec.json.encode(properties), kind, opening), b"],[".join(rings), closing + b"}}", b",\n"]
    return b"".join([b'{"type":"FeatureCollection","features":[\n', *parts[:-1], b"\n]}\n"])
