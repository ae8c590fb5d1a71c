"""Unzips with ISA-L, which is about three times as quick as zlib. zipfile has no way to be given another inflater."""

import copy
import io
import zipfile
from typing import IO, Any

from isal import isal_zlib

_COMPRESSED_CHUNK_BYTES = 64 * 1024


def inflated(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes]:
    as_stored = copy.copy(info)
    as_stored.compress_type, as_stored.file_size = zipfile.ZIP_STORED, info.compress_size
    # It is that of the inflated bytes, so it is checked here instead.
    del as_stored.CRC
    return io.BufferedReader(_Inflater(archive.open(as_stored), info))


class _Inflater(io.RawIOBase):
    def __init__(self, compressed: IO[bytes], info: zipfile.ZipInfo) -> None:
        self._compressed, self._info, self._state = compressed, info, isal_zlib.decompressobj(-isal_zlib.MAX_WBITS)
        self._size_bytes = self._crc = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = b""
        while not (data or self._state.eof):
            more = self._state.unconsumed_tail or self._compressed.read(_COMPRESSED_CHUNK_BYTES)
            try:
                data = self._state.decompress(more, len(buffer))
            except isal_zlib.error as error:  # type: ignore[misc]
                raise zipfile.BadZipFile(error) from error
            if not (more or data or self._state.eof):
                raise EOFError("it stops short")
        self._size_bytes, self._crc = self._size_bytes + len(data), isal_zlib.crc32(data, self._crc)
        is_wrong = self._state.eof and (self._size_bytes, self._crc) != (self._info.file_size, self._info.CRC)
        if is_wrong or self._size_bytes > self._info.file_size:
            raise zipfile.BadZipFile(f"{self._info.filename} does not match its checksum or its size")
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        self._compressed.close()
        super().close()
