"""Bytes to lines of text, whatever the encoding and the line ends."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from tvws_rx import limits
from tvws_rx.errors import InputError

# Windows-1252 is Latin-1 with print where Latin-1 has control codes. Its five gaps keep their Latin-1 meaning.
_WINDOWS_1252 = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x1f]")
_MOST_CONTROL_BYTES = 16
_DOS_END_OF_FILE = "\x1a"


class Lines:
    """Passages of whole lines, with `\\n` between them. `unended_line` is the last one's number, if it had none."""

    def __init__(self, chunks: Iterator[bytes], label: str) -> None:
        self._chunks, self._label = chunks, label
        self.unended_line: int | None = None

    def passages(self) -> Iterator[str]:
        first = next(self._chunks, b"")
        chunks: Iterable[bytes] = chain([first.removeprefix(codecs.BOM_UTF8)], self._chunks)
        if encoding := wide_encoding(first):
            chunks = self._as_utf8(chunks, encoding)
        elif len(_CONTROL_BYTES.findall(first[:1024])) > _MOST_CONTROL_BYTES:
            raise InputError(f"{self._label} is not a text file.")
        line_end = b"\r" if b"\r" in first and b"\n" not in first else b"\n"

        unfinished, line_count = b"", 0
        for chunk in chunks:
            whole, found, rest = (unfinished + chunk).rpartition(line_end)
            if len(rest) > limits.RECORD_CHARS or (unfinished and whole.find(line_end) > limits.RECORD_CHARS):
                raise record_too_long(self._label, line_count + 1)
            unfinished = rest
            if found:
                whole = whole.replace(b"\r", b"\n" if line_end == b"\r" else b"")
                line_count += whole.count(b"\n") + 1
                yield _decode(whole)
        if last := _decode(unfinished).strip("\r\0" + _DOS_END_OF_FILE):
            self.unended_line = line_count + 1
            yield last

    def _as_utf8(self, chunks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
        try:
            yield from (text.encode() for text in codecs.iterdecode(chunks, encoding))
        except UnicodeError as error:
            raise InputError(f"{self._label} starts as {encoding.upper()} text but is truncated or corrupt.") from error


def record_too_long(label: str, line: int) -> InputError:
    return InputError(
        f"{label} line {line}: the record is too long. The limit is {limits.in_mib(limits.RECORD_CHARS)}."
    )


def wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[:200:2], start[1:200:2]
    if odd.count(0) > len(odd) / 2 and not even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and not odd.count(0):
        return "utf-16-be"
    return None


def as_windows_1252(data: bytes) -> str:
    return data.decode("latin-1").translate(_WINDOWS_1252)


def _decode(data: bytes) -> str:
    """Line by line, UTF-8 if it is valid, which Latin-1 text with accents almost never is."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        # By halves, since few lines have an accent.
        middle = data.find(b"\n", len(data) // 2)
        cut = middle if middle >= 0 else data.rfind(b"\n")
        if cut >= 0:
            return f"{_decode(data[:cut])}\n{_decode(data[cut + 1 :])}"
        return as_windows_1252(data)
