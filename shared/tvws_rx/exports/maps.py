"""zones.geojson and zones.kmz: the same-channel and adjacent-channel polygons for a 4 W device."""

import html
import io
import zipfile
from collections.abc import Iterator, Sequence

from msgspec import Struct

from tvws_rx.exports.geojson import feature_collection, written_ring
from tvws_rx.geo.outlines import outlines
from tvws_rx.model import Receiver, ZoneStatus
from tvws_rx.rules.channel_plan import adjacent_channels
from tvws_rx.rules.receive.restrictions import identity_of, restricting_protections
from tvws_rx.rules.receive.separations import LOWEST_TIER, Relation, keyholes_of

# KML colours are alpha, blue, green, red.
_KML_COLOURS: dict[Relation, str] = {"co_channel": "0b4fd5", "adjacent": "b27200"}
_RELATION_WORDS: dict[Relation, str] = {"co_channel": "same channel", "adjacent": "adjacent channels"}


class Properties(Struct, frozen=True):
    """`channel` is the one received. `restricted_channels` is text, because not every GIS format has lists."""

    facility_id: int | None
    call_sign: str | None
    channel: int
    relation: Relation
    restricted_channels: str
    source_facility_id: int | None
    source_call_sign: str | None
    status: ZoneStatus
    eirp_w: float
    site: str | None


class Shape(Struct, frozen=True):
    """Each ring is JSON, `[[lon,lat],...]`. Writing out the numbers is most of the work, so both formats share it."""

    properties: Properties
    rings: list[bytes]


def zone_shapes(receivers: Sequence[Receiver]) -> list[Shape]:
    described = []
    for receiver, protection, site in restricting_protections(receivers):
        facility_id, call_sign, name = identity_of(receiver)
        source, channel = protection.source, protection.channel
        for relation, keyhole in keyholes_of(site, protection.zone, LOWEST_TIER).items():
            restricted = [channel] if relation == "co_channel" else adjacent_channels(channel)
            properties = Properties(
                *(facility_id, call_sign, channel, relation, " ".join(map(str, restricted))),
                *(source.facility_id, source.call_sign, protection.zone.status, LOWEST_TIER.max_eirp_w, name),
            )
            described.append((properties, keyhole))
    # Translators that share a tower often share a keyhole too.
    keyholes = list(dict.fromkeys(keyhole for _, keyhole in described))
    rings = {
        keyhole: list(map(written_ring, outline)) for keyhole, outline in zip(keyholes, outlines(keyholes), strict=True)
    }
    return [Shape(properties, rings[keyhole]) for properties, keyhole in described]


def zones_geojson(shapes: Sequence[Shape]) -> bytes:
    return feature_collection((shape.properties, shape.rings) for shape in shapes)


def zones_kml(shapes: Sequence[Shape]) -> bytes:
    return b"\n".join(_kml(shapes))


def as_kmz(kml: bytes) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        entry = zipfile.ZipInfo("doc.kml")  # Its fixed default date keeps the bytes the same from run to run.
        entry.create_system, entry.external_attr = 3, 0o644 << 16
        archive.writestr(entry, kml, zipfile.ZIP_DEFLATED, compresslevel=1)
    return output.getvalue()


def _kml(shapes: Sequence[Shape]) -> Iterator[bytes]:
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>'
    yield b"<name>TV translator receive zones</name>"
    for relation, colour in _KML_COLOURS.items():
        line, fill = (
            f"<LineStyle><color>ff{colour}</color></LineStyle>",
            f"<PolyStyle><color>30{colour}</color></PolyStyle>",
        )
        yield f'<Style id="{relation}">{line}{fill}</Style>'.encode()
    yield b"<Folder><name>zones</name>"
    yield from map(_placemark, sorted(shapes, key=lambda shape: shape.properties.channel))
    yield b"</Folder></Document></kml>\n"


def _placemark(shape: Shape) -> bytes:
    about = shape.properties
    receiver = about.site or about.call_sign or about.facility_id
    name = f"Channel {about.channel}: {receiver}, {_RELATION_WORDS[about.relation]}"
    who = about.site or f"Facility {about.facility_id}"
    description = (
        f"{who} receives {about.source_call_sign or 'its source'} on channel {about.channel}. "
        f"Closed to a {about.eirp_w:g} W device: {about.restricted_channels}. Zone status: {about.status}."
    )
    # Viewers show a description as HTML, so its text is escaped once for that and once for XML.
    head = (
        f"<Placemark><name>{html.escape(name)}</name><description>{html.escape(html.escape(description))}"
        f"</description><styleUrl>#{about.relation}</styleUrl>"
    )
    polygons = b"".join(
        b"<Polygon><outerBoundaryIs><LinearRing><coordinates>%b</coordinates></LinearRing></outerBoundaryIs></Polygon>"
        % ring[2:-2].replace(b"],[", b" ")
        for ring in shape.rings
    )
    geometry = polygons if len(shape.rings) == 1 else b"<MultiGeometry>%b</MultiGeometry>" % polygons
    return b"%b%b</Placemark>" % (head.encode(), geometry)
