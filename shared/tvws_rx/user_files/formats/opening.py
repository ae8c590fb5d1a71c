"""Tells a file's format by its content, since its name may be wrong: the stack calls any sites file sites.csv."""

import re
from pathlib import Path

from tvws_rx import limits
from tvws_rx.delimited.files import named_errors
from tvws_rx.errors import InputError
from tvws_rx.user_files.formats import csv_files, geojson, gpx, kml, workbooks
from tvws_rx.user_files.formats.archives import Archive
from tvws_rx.user_files.formats.decoding import as_utf8, xml_as_utf8
from tvws_rx.user_files.formats.markup import root_name
from tvws_rx.user_files.tables import Request, Table

_AS_SHEET, _AS_MAP = "Save it as xlsx or CSV.", "Export its points as GeoJSON, KML or CSV."
# Formats that are not read: by their first bytes, by the end of a zip member's name, and by an XML root.
_UNREAD_STARTS = {
    b"\xd0\xcf\x11\xe0": f"an old or password-protected workbook, such as an XLS file. {_AS_SHEET}",
    b"\x00\x00\x27\x0a": f"a shapefile. {_AS_MAP}",
    b"SQLite format 3": f"a GeoPackage or another SQLite database. {_AS_MAP}",
    b"%PDF-": "a PDF. Save its table as xlsx or CSV.",
    b"\x1f\x8b": "compressed with gzip. Unpack it first.",
}
_UNREAD_MEMBERS = {
    "content.xml": f"an OpenDocument file, such as an ODS spreadsheet. {_AS_SHEET}",
    "workbook.bin": f"a binary workbook (XLSB). {_AS_SHEET}",
    ".iwa": f"a Numbers spreadsheet. {_AS_SHEET}",
    "word/document.xml": "a Word document. Save its table as xlsx or CSV.",
    ".shp": f"a zipped shapefile. {_AS_MAP}",
}
_UNREAD_ROOTS = {
    "html": "a web page (HTML). Open it in a spreadsheet, and save it as xlsx or CSV.",
    "Workbook": f"an Excel 2003 XML spreadsheet. {_AS_SHEET}",
    "document": f"an OpenDocument file, such as a flat ODS spreadsheet. {_AS_SHEET}",
}
# Matched without the zero bytes of UTF-16 and UTF-32, and after any byte-order mark.
_LEAD = rb"[\xef\xbb\xbf\xff\xfe]*[\s\x1e]*"
_HTML_START = re.compile(_LEAD + rb"<(!doctype html|html|table|meta)\b", re.IGNORECASE)
_XML_START = re.compile(_LEAD + rb"<(\?xml|!--|!DOCTYPE|(\w+:)?(kml|gpx|Document|Folder|Placemark)\b)")
_JSON_START = re.compile(_LEAD + rb'(\[\s*)?\{\s*["}]')
_START_BYTES = 4096


def open_table(path: Path, request: Request, no_header: str) -> Table:
    """`no_header` completes a sentence that starts with the file's name, for when no row will do as the header."""
    with named_errors(request.label), path.open("rb") as file:
        content = file.read(request.most_bytes + 1)
    if len(content) > request.most_bytes:
        raise InputError(f"{request.label} is too large. The limit is {limits.in_mib(request.most_bytes)}.")
    table = _table_of(content, request)
    if table is None:
        raise InputError(f"{request.label} {no_header}.")
    request.check_columns(len(table.header))
    return table


def _table_of(content: bytes, request: Request) -> Table | None:
    for first_bytes, what in _UNREAD_STARTS.items():
        if content.startswith(first_bytes):
            raise InputError(f"{request.label} is {what}")
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zipped_table(Archive(content, request.label), request)
    start = content[:_START_BYTES].replace(b"\0", b"")
    if _HTML_START.match(start):
        raise InputError(f"{request.label} is {_UNREAD_ROOTS['html']}")
    if _XML_START.match(start):
        content, warnings = xml_as_utf8(content, request)
        return _with_warnings(_xml_table(content, request), warnings)
    if _JSON_START.match(start):
        content, warnings = as_utf8(content, request)
        return _with_warnings(geojson.read_table(content, request), warnings)
    return csv_files.read_table(content, request)


def _zipped_table(archive: Archive, request: Request) -> Table | None:
    if workbook := archive.ending("workbook.xml"):
        return workbooks.read_table(archive, workbook[0], request)
    if documents := archive.ending(".kml"):
        archive.check_size(documents, request.most_bytes)
        decoded = {name: xml_as_utf8(archive.read(name), request) for name in documents}
        table = kml.read_table({name: utf8 for name, (utf8, _) in decoded.items()}, "KMZ", request)
        return _with_warnings(table, [each for _, warnings in decoded.values() for each in warnings])
    kinds = (what for ending, what in _UNREAD_MEMBERS.items() if archive.ending(ending))
    raise InputError(f"{request.label} is {next(kinds, 'a zip, but no xlsx workbook or KMZ. Unzip it first.')}")


def _with_warnings(table: Table, warnings: list[str]) -> Table:
    table.warnings += warnings
    return table


def _xml_table(content: bytes, request: Request) -> Table:
    root = root_name(content, request.label)
    if root in ("kml", "Document", "Folder", "Placemark"):
        return kml.read_table({request.label.lower(): content}, "KML", request)
    if root == "gpx":
        return gpx.read_table(content, request)
    other = f"XML, but not KML or GPX: it starts with {root[:40]!r}. Save it as CSV, xlsx, KML or GeoJSON."
    raise InputError(f"{request.label} is {_UNREAD_ROOTS.get(root, other)}")
