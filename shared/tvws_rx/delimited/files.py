"""Streams a table's bytes from a file, a zip, or a zip within a zip."""

import hashlib
import lzma
import sys
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO

from msgspec import Struct

from tvws_rx import limits
from tvws_rx.delimited.inflating import inflated
from tvws_rx.errors import InputError
from tvws_rx.progress import BYTES, QUIET, Progress

CHUNK_BYTES = 256 * 1024


class TableFile(Struct, frozen=True):
    """A table in the file at `path` or, following `members` down, in a zip or a zip within a zip."""

    table: str
    label: str
    path: Path
    members: tuple[str, ...] = ()
    limit_bytes: int = limits.UNZIPPED_BYTES
    # Why its zip cannot be opened. That stops nothing until the table is needed.
    fault: str | None = None

    def chunks(self, progress: Progress = QUIET) -> Generator[bytes]:
        """The unzipped bytes. Reading them to the end checks the zip's CRC."""
        return self._chunks(self.members, self.limit_bytes, progress)

    def content_sha256(self) -> str:
        return _sha256(self.chunks())

    def zip_sha256(self) -> str | None:
        """Of the zip that holds the table, if one does."""
        if len(self.members) == 1:
            with named_errors(self.label):
                status = self.path.stat()
                return _file_sha256(self.path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        return _sha256(self._chunks(self.members[:-1], limits.DOWNLOAD_BYTES)) if self.members else None

    def _chunks(self, members: tuple[str, ...], limit_bytes: int, progress: Progress = QUIET) -> Generator[bytes]:
        if self.fault:
            raise InputError(self.fault)
        with (
            _opened(self.path, members, self.label, limit_bytes) as (stream, size_bytes),
            progress.counting(f"Reading {self.label}", size_bytes, BYTES) as advance,
        ):
            while chunk := stream.read(CHUNK_BYTES):
                advance(len(chunk))
                yield chunk


def names_in_zip(path: Path, members: tuple[str, ...], label: str) -> list[str]:
    """A zip on disk may be of any size, as each table in it has its own limit. One within a zip must be unzipped."""
    limit_bytes = limits.DOWNLOAD_BYTES if members else sys.maxsize
    with _opened(path, members, label, limit_bytes) as (stream, _), _as_zip(stream, label) as archive:
        return sorted(name for name in archive.namelist() if not name.endswith("/"))


@lru_cache(maxsize=1)
def _file_sha256(path: Path, *_state: int) -> str:
    """One zip of some gigabytes may hold every table, and is hashed only once."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _sha256(chunks: Iterator[bytes]) -> str:
    digest = hashlib.sha256()
    for chunk in chunks:
        digest.update(chunk)
    return digest.hexdigest()


@contextmanager
def _opened(path: Path, members: tuple[str, ...], label: str, limit_bytes: int) -> Iterator[tuple[IO[bytes], int]]:
    with named_errors(label), ExitStack() as stack:
        stream: IO[bytes] = stack.enter_context(path.open("rb"))
        size_bytes = path.stat().st_size
        for member in members:
            archive = stack.enter_context(_as_zip(stream, label))
            # No more than the declared size is ever returned, so a false one cannot get round the limit.
            info = archive.getinfo(member)
            if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                _refuse_unbounded(info, label)
            size_bytes = info.file_size
            # Only the table itself, for a zip within a zip must be able to seek.
            inflate_here = info.compress_type == zipfile.ZIP_DEFLATED and not member.lower().endswith(".zip")
            stream = stack.enter_context(inflated(archive, info) if inflate_here else archive.open(info))
        if size_bytes > limit_bytes:
            size, limit = limits.in_mib(size_bytes), limits.in_mib(limit_bytes)
            raise InputError(f"{label} is too large: {size}{' unzipped' if members else ''}, and the limit is {limit}.")
        yield stream, size_bytes


def _refuse_unbounded(info: zipfile.ZipInfo, label: str) -> None:
    """zipfile expands bzip2 and LZMA a whole block at a time, so extreme ratios could exhaust memory."""
    if info.file_size > 200 * max(info.compress_size, limits.MIB // 8):
        raise InputError(f"{label} is too large to unzip safely. Zip it again with the usual deflate method.")


def _as_zip(stream: IO[bytes], label: str) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(stream)
    except zipfile.BadZipFile as error:
        stream.seek(0)
        start = stream.read(64).lstrip()
        if start.startswith(b"PK"):
            cause = "is a truncated or corrupt zip"
        else:
            cause = "is not a zip file" + (
                ": it is a web page" if start[:1] == b"<" else "" if start else ": it is empty"
            )
        raise InputError(f"{label} {cause}.") from error


@contextmanager
def named_errors(label: str) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeDecodeError) as error:
        raise InputError(f"{label} is a corrupt zip: {error}.") from error
    except (OSError, RuntimeError) as error:
        raise InputError(f"{label} cannot be read: {getattr(error, 'strerror', None) or error}.") from error
