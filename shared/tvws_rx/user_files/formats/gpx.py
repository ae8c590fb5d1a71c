"""The waypoints of a GPS receiver's GPX file."""

import io
from xml.etree.ElementTree import Element

from tvws_rx.user_files.formats.features import ALTITUDE_ABOVE_SEA, Feature, Position, table_of
from tvws_rx.user_files.formats.markup import elements, text_of
from tvws_rx.user_files.tables import Request, Table

_OWN_COLUMNS = {"name": "name", "desc": "description", "cmt": "comment"}


def read_table(utf8: bytes, request: Request) -> Table:
    found = elements(io.BytesIO(utf8), {"wpt", "rte", "trk"}, request.label, "utf-8")
    return table_of((_feature(element) for _, element in found), "GPX", "waypoint", request)


def _feature(element: Element) -> Feature:
    own = {column: text_of(element.find(tag)) for tag, column in _OWN_COLUMNS.items()}
    if element.tag != "wpt":
        return Feature(own, skipped=["line"])
    numbers = [element.get("lon", "").strip(), element.get("lat", "").strip(), text_of(element.find("ele")) or "0"]
    extensions = (each for parent in element.findall("extensions") for each in parent.iter() if not len(each))
    fields = [(each.tag, text) for each in extensions if (text := text_of(each))]
    return Feature(own, fields, [Position(numbers, ALTITUDE_ABOVE_SEA)])
