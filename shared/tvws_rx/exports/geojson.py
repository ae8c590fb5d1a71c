"""GeoJSON from rings that are already written out, each as `[[lon,lat],...]`."""

from collections.abc import Iterable, Sequence

import msgspec


def feature_collection(features: Iterable[tuple[object, Sequence[bytes]]]) -> bytes:
    """Each feature is its properties and its rings: one, or several where the antimeridian cuts it."""
    parts = []
    for properties, rings in features:
        kind, opening, closing = (b"Polygon", b"[", b"]") if len(rings) == 1 else (b"MultiPolygon", b"[[", b"]]")
        head = b'{"type":"Feature","properties":%b,"geometry":{"type":"%b","coordinates":%b'
        parts += [head % (msgspec.json.encode(properties), kind, opening), b"],[".join(rings), closing + b"}}", b",\n"]
    return b"".join([b'{"type":"FeatureCollection","features":[\n', *parts[:-1], b"\n]}\n"])
