"""Finds tables in a folder or a zip, and streams their bytes."""

import hashlib
import lzma
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from msgspec import Struct

from tvws_rx import limits
from tvws_rx.errors import InputError
from tvws_rx.fcc import tables

CHUNK_BYTES = 256 * 1024
_TABLE_SUFFIXES = (".dat", ".txt", ".csv", ".tsv", "")
_TABLES_BY_STEM = {table.lower(): table for table in tables.ALL}
_MAX_FOLDER_DEPTH = 4
_MAX_ZIP_DEPTH = 2


class TableFile(Struct, frozen=True):
    """A table in the file at `path` or, following `members` down, in a zip or a zip within a zip."""

    table: str
    label: str
    path: Path
    members: tuple[str, ...] = ()

    def chunks(self) -> Iterator[bytes]:
        """The unzipped bytes. Reading them to the end checks the zip's CRC."""
        return self._chunks(self.members, tables.unzipped_limit_bytes(self.table))

    def content_sha256(self) -> str:
        return _sha256(self.chunks())

    def zip_sha256(self) -> str | None:
        """Of the zip that holds the table, if one does."""
        return _sha256(self._chunks(self.members[:-1], limits.DOWNLOAD_BYTES)) if self.members else None

    def _chunks(self, members: tuple[str, ...], limit_bytes: int) -> Iterator[bytes]:
        with _opened(self.path, members, self.label, limit_bytes) as stream:
            while chunk := stream.read(CHUNK_BYTES):
                yield chunk


def find_tables(source: Path, wanted: Collection[str] = tables.ALL) -> dict[str, list[TableFile]]:
    """Every copy of each wanted table, whatever its letter case. Copies in deeper folders yield to shallower ones."""
    if not source.exists():
        raise InputError(f"{source} does not exist.")
    if not source.is_dir() and _table_named(source.name) and source.suffix.lower() != ".zip":
        raise InputError(f"{source.name} is a single table. Name the folder or zip that holds all the tables.")
    found = _in_folder(source, "", wanted) if source.is_dir() else _in_zip(source, (), source.name, wanted)
    copies = defaultdict(list)
    for file in found:
        copies[file.table].append(file)
    for table, files in copies.items():
        least_depth = min(map(_depth, files))
        copies[table] = [file for file in files if _depth(file) == least_depth]
    return dict(copies)


def table_in_zip(table: str, path: Path) -> TableFile:
    """For a zip that should hold this one table, as each of the FCC's does."""
    label = f"{table}.zip"
    return only_copy(list(_in_zip(path, (), label, [table])))


def only_copy(copies: list[TableFile]) -> TableFile:
    if len(copies) > 1 and len({copy.content_sha256() for copy in copies}) > 1:
        labels = " and ".join(copy.label for copy in copies)
        raise InputError(f"{labels} are different copies of the {copies[0].table} table. Remove all but one.")
    return copies[0]


def _sha256(chunks: Iterator[bytes]) -> str:
    digest = hashlib.sha256()
    for chunk in chunks:
        digest.update(chunk)
    return digest.hexdigest()


def _depth(file: TableFile) -> int:
    return file.label.count("/")


def _table_named(name: str) -> str | None:
    path = PurePosixPath(name.replace("\\", "/").lower())
    return _TABLES_BY_STEM.get(path.stem) if path.suffix in (".zip", *_TABLE_SUFFIXES) else None


def _is_clutter(name: str) -> bool:
    return any(part.startswith((".", "__MACOSX")) and part != ".." for part in PurePosixPath(name).parts)


def _in_folder(folder: Path, prefix: str, wanted: Collection[str]) -> Iterator[TableFile]:
    with _named_errors(str(folder)):
        paths = sorted(path for path in folder.iterdir() if not _is_clutter(path.name))
    for path in paths:
        label, table = prefix + path.name, _table_named(path.name)
        if path.is_dir():
            if label.count("/") < _MAX_FOLDER_DEPTH:
                yield from _in_folder(path, label + "/", wanted)
        elif path.suffix.lower() == ".zip":
            # A zip of any other name may be a renamed table, or may have nothing to do with the dump.
            if table in wanted or (table is None and zipfile.is_zipfile(path)):
                yield from _in_zip(path, (), label, wanted)
        elif table and table in wanted:
            yield TableFile(table, label, path)


def _in_zip(path: Path, members: tuple[str, ...], label: str, wanted: Collection[str]) -> Iterator[TableFile]:
    with _opened(path, members, label, limits.DOWNLOAD_BYTES) as stream, _as_zip(stream, label) as archive:
        names = [name for name in sorted(archive.namelist()) if not name.endswith("/") and not _is_clutter(name)]
    if own_table := _table_named(label):
        own = [name for name in names if _table_named(name) == own_table]
        if not own and (len(names) != 1 or _table_named(names[0])):
            raise InputError(f"{label} does not hold {own_table}.dat.")
        yield from (TableFile(own_table, label, path, (*members, name)) for name in own or names)
        return
    for name in names:
        table, inner_label = _table_named(name), label if len(names) == 1 else f"{label}:{name}"
        if name.lower().endswith(".zip"):
            if len(members) + 1 < _MAX_ZIP_DEPTH and (table is None or table in wanted):
                yield from _in_zip(path, (*members, name), f"{label}:/{name}", wanted)
        elif table and table in wanted:
            yield TableFile(table, inner_label, path, (*members, name))


@contextmanager
def _opened(path: Path, members: tuple[str, ...], label: str, limit_bytes: int) -> Iterator[IO[bytes]]:
    with _named_errors(label), ExitStack() as stack:
        stream: IO[bytes] = stack.enter_context(path.open("rb"))
        size_bytes = path.stat().st_size
        for member in members:
            archive = stack.enter_context(_as_zip(stream, label))
            # zipfile never returns more than the declared size, so a false one cannot get round the limit.
            info = archive.getinfo(member)
            if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                _refuse_unbounded(info, label)
            size_bytes = info.file_size
            stream = stack.enter_context(archive.open(info))
        if size_bytes > limit_bytes:
            size, limit = limits.in_mib(size_bytes), limits.in_mib(limit_bytes)
            raise InputError(f"{label} is too large: {size}{' unzipped' if members else ''}, and the limit is {limit}.")
        yield stream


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
def _named_errors(label: str) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeDecodeError) as error:
        raise InputError(f"{label} is a corrupt zip: {error}.") from error
    except (OSError, RuntimeError) as error:
        raise InputError(f"{label} cannot be read: {getattr(error, 'strerror', None) or error}.") from error
