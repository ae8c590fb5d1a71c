"""A text file's bytes as UTF-8, whatever they were."""

import codecs
import re

from tvws_rx.delimited.text import as_windows_1252, wide_encoding
from tvws_rx.errors import InputError
from tvws_rx.user_files.tables import Request

# Where decoding with surrogateescape has met bytes that are not UTF-8, and where it has met accents that are.
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_UTF8_ACCENT = re.compile("[^\x00-\x7f\udc80-\udcff]")
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{,60}encoding *= *["'](?!utf)([-\w]+)""", re.IGNORECASE)


def xml_as_utf8(content: bytes, request: Request) -> tuple[bytes, list[str]]:
    """expat knows few encodings, and stops at a stray byte."""
    declared = _XML_DECLARATION.match(content)
    return as_utf8(content, request._replace(encoding=request.encoding or (declared[1].decode() if declared else None)))


def as_utf8(content: bytes, request: Request) -> tuple[bytes, list[str]]:
    """With any warning. Bytes that are not UTF-8 are taken as Windows-1252, and spoil no accent around them."""
    if encoding := request.encoding or wide_encoding(content):
        try:
            return content.decode(encoding).encode().removeprefix(codecs.BOM_UTF8), []
        except (LookupError, UnicodeError) as error:
            raise InputError(f"{request.label} cannot be read as {encoding}: {error}.") from error
    if content.isascii():
        return content, []
    text = content.decode(errors="surrogateescape")
    stray = _STRAY_BYTES.search(text)
    if not stray:
        return content.removeprefix(codecs.BOM_UTF8), []
    if not _UTF8_ACCENT.search(text):
        return as_windows_1252(content).encode(), []
    line = text.count("\n", 0, stray.start()) + 1
    mended = _STRAY_BYTES.sub(lambda run: as_windows_1252(run[0].encode(errors="surrogateescape")), text)
    warning = f"The file is UTF-8 but for some bytes, first on line {line}. Names there may be garbled."
    return mended.encode().removeprefix(codecs.BOM_UTF8), [warning]
