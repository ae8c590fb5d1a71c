"""Terrarium tiles from a folder or a base URL. Terrain does not change, so a good tile is downloaded only once."""

import hashlib
import io
import os
import tempfile
import zlib
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import TYPE_CHECKING, Protocol
from zipfile import BadZipFile

import numpy as np
from PIL import Image

from tvws_rx import limits
from tvws_rx.download.addresses import base_url, without_login
from tvws_rx.download.transfers import DownloadError, MissingError, RefusedError
from tvws_rx.errors import InputError
from tvws_rx.progress import Progress
from tvws_rx.propagation.terrain import TILE_PIXELS, Tile, TileIndex, heights_m, tile_name
from tvws_rx.rules.ground import MISSING, Terrain

if TYPE_CHECKING:
    from tvws_rx.download.downloader import Downloader

_AT_ONCE = 8
_FAILURES_BEFORE_GIVING_UP = 3 * _AT_ONCE


class TileError(InputError):
    """The message completes a sentence that starts with the tile's name. It has no address, as answers must not."""


class MissingTileError(TileError):
    def __init__(self) -> None:
        super().__init__(MISSING)


class TileCache(Protocol):
    def get(self, name: str) -> bytes | None: ...

    def put(self, name: str, content: bytes) -> None: ...


class FolderCache:
    """A cache that cannot be read or written only costs downloads."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def get(self, name: str) -> bytes | None:
        with suppress(OSError):
            return (self._folder / name).read_bytes()
        return None

    def put(self, name: str, content: bytes) -> None:
        path = self._folder / name
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as whole_first:
                whole_first.write(content)
            Path(whole_first.name).replace(path)


class LocalTiles:
    last_failure = ""

    def __init__(self, folder: Traversable, place: str) -> None:
        """`place` is the folder, or the zip that it is in."""
        self._folder, self.place = folder, place

    def get(self, name: str) -> tuple[bytes, Tile]:
        content = self.content(name)
        return content, decoded_tile(content)

    def content(self, name: str) -> bytes:
        try:
            with self._folder.joinpath(name).open("rb") as file:
                return file.read(limits.TILE_BYTES)
        except (FileNotFoundError, KeyError):
            raise MissingTileError from None
        except (OSError, BadZipFile, zlib.error):
            raise TileError("cannot be read") from None


class RemoteTiles:
    def __init__(self, address: str, cache: TileCache, downloader: "Downloader") -> None:
        self._url, self._cache, self._downloader = base_url(address), cache, downloader
        self.place, self.last_failure = without_login(self._url), ""
        self._failures_in_a_row = 0

    def get(self, name: str) -> tuple[bytes, Tile]:
        if content := self._cache.get(cached_name(self.place, name)):
            with suppress(TileError):
                return content, decoded_tile(content)
        content = self._download(name)
        tile = decoded_tile(content)
        self._cache.put(cached_name(self.place, name), content)
        return content, tile

    def content(self, name: str) -> bytes:
        return self.get(name)[0]

    def _download(self, name: str) -> bytes:
        if self._failures_in_a_row < _FAILURES_BEFORE_GIVING_UP:
            content = io.BytesIO()
            try:
                self._downloader.save(f"{self._url}/{name}", content, limits.TILE_BYTES)
            except MissingError:
                raise MissingTileError from None
            except DownloadError as error:
                self.last_failure = str(error)
                # S3 may answer 403 for a tile that it lacks, which says nothing of the next one.
                self._failures_in_a_row += not isinstance(error, RefusedError)
            else:
                self._failures_in_a_row = 0
                return content.getvalue()
        raise TileError("could not be downloaded")


# `place` is where the tiles are, and `last_failure` why one could not be downloaded.
TileSupply = LocalTiles | RemoteTiles


def cached_name(place: str, name: str) -> str:
    """Two servers need not have the same terrain."""
    return f"{hashlib.sha256(place.encode()).hexdigest()[:16]}/{name}"


def load_terrain(supply: TileSupply, indexes: Collection[TileIndex], progress: Progress) -> tuple[Terrain, str]:
    """Also a hash of the tiles."""

    def get(index: TileIndex) -> tuple[bytes, Tile] | TileError:
        try:
            return supply.get(tile_name(index))
        except TileError as error:
            return error

    tiles, errors, digest = {}, {}, hashlib.sha256()
    threads = _AT_ONCE if isinstance(supply, RemoteTiles) else min(_AT_ONCE, os.cpu_count() or 1)
    with ThreadPoolExecutor(threads) as pool, progress.counting("Loading terrain", len(indexes), " tiles") as advance:
        for index, found in zip(sorted(indexes), pool.map(get, sorted(indexes)), strict=True):
            if isinstance(found, TileError):
                errors[index] = found
            else:
                digest.update(tile_name(index).encode() + found[0])
                tiles[index] = found[1]
            advance(1)
    return Terrain(tiles, {index: str(error) for index, error in errors.items()}), digest.hexdigest()


def decoded_tile(content: bytes) -> Tile:
    try:
        with Image.open(io.BytesIO(content), formats=["PNG"]) as image:
            if image.size != (TILE_PIXELS, TILE_PIXELS):
                raise TileError(f"is {image.width} by {image.height} pixels, not {TILE_PIXELS} by {TILE_PIXELS}")
            image.verify()  # Decoding alone does not read the checksums.
        with Image.open(io.BytesIO(content), formats=["PNG"]) as image:
            is_colour = image.mode in ("RGB", "RGBA", "P")
            pixels = np.asarray(image.convert("RGBA") if image.mode != "RGB" or image.has_transparency_data else image)
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        raise TileError("is damaged, or is no PNG image") from None
    if pixels.shape[2] == 4:
        # Black is no height.
        pixels = pixels[:, :, :3] * (pixels[:, :, 3:] == 255)
    # A few wild pixels spoil only the contours that they lie under.
    if not is_colour or np.isnan((heights := heights_m(pixels))[::16, ::16]).mean() > 0.05:
        raise TileError("does not hold Terrarium heights")
    return heights
