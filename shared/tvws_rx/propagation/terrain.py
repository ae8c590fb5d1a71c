"""The ground round an antenna, from Terrarium tiles: Web Mercator images whose colours are heights."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from tvws_rx.geo.earth import ECCENTRICITY_SQUARED, EQUATOR_RADIUS_KM
from tvws_rx.geo.radials import BEARINGS_DEG
from tvws_rx.model import Point
from tvws_rx.propagation import Floats

ZOOM, TILE_PIXELS = 8, 256
TileIndex = tuple[int, int]
# Rows and columns of heights in metres.
Tile = NDArray[np.float32]

_TILES_AROUND = 2**ZOOM
_WORLD_PIXELS = _TILES_AROUND * TILE_PIXELS
_LOWEST_GROUND_M, _HIGHEST_GROUND_M = -11_500, 9_000
# Fewer make arrays too small for threads to gain, and more make them too large for the processor's cache.
_PLACES_AT_A_TIME = 4
# 47 CFR 73.684(d): at least 50 points on each radial.
_DISTANCES_KM = np.linspace(3.2, 16.1, 50)
_EAST_KM = np.outer(np.sin(np.radians(BEARINGS_DEG)), _DISTANCES_KM).astype(np.float32)
_SOUTH_KM = np.outer(-np.cos(np.radians(BEARINGS_DEG)), _DISTANCES_KM).astype(np.float32)


def heights_m(pixels: NDArray[np.uint8]) -> Tile:
    """From red, green and blue. NaN where a colour is no height on this earth."""
    red, green, blue = (pixels[:, :, at].astype(np.float32) for at in range(3))
    heights: Tile = red * 256 + green + blue / 256 - 32768
    heights[(heights < _LOWEST_GROUND_M) | (heights > _HIGHEST_GROUND_M)] = np.nan
    # The tiles include the sea floor, and a signal passes over the water.
    return np.maximum(heights, 0, out=heights)


def tile_name(index: TileIndex) -> str:
    return f"{ZOOM}/{index[0]}/{index[1]}.png"


def tiles_under(latitude: float, longitude: float) -> list[TileIndex]:
    """Those that the radials from this place cross."""
    window = _Window(latitude, longitude)
    return [(x % _TILES_AROUND, y) for x, y in window.tiles() if window.reaches(x, y)]


def mean_ground_m(places: Sequence[Point], tiles: Mapping[TileIndex, Tile], step_deg: int = 1) -> Floats:
    """47 CFR 73.684(d): for each place, each radial's mean ground from 3.2 to 16.1 km out. NaN if any is unknown."""
    windows = [_Window(each.latitude, each.longitude) for each in places]
    batches = (windows[at : at + _PLACES_AT_A_TIME] for at in range(0, len(windows), _PLACES_AT_A_TIME))
    return np.concatenate([_mean_ground_m(each, tiles, step_deg) for each in batches], dtype=float)


def _mean_ground_m(windows: Sequence["_Window"], tiles: Mapping[TileIndex, Tile], step_deg: int) -> Tile:
    size = max(each.size for each in windows)
    ground = np.concatenate([each.ground_m(tiles, size) for each in windows]).ravel()
    frames = [
        (each.east_pixels_per_km, each.south_pixels_per_km, each.x - each.left, each.y - each.top) for each in windows
    ]
    east_scale, south_scale, x, y = np.array(frames, np.float32).T.reshape(4, -1, 1, 1)
    across, down = _EAST_KM[::step_deg] * east_scale + x, _SOUTH_KM[::step_deg] * south_scale + y
    column, row = np.floor(across), np.floor(down)
    # In place, since a nation's towers would spend half their time on making arrays.
    across -= column
    down -= row
    column += size * size * np.arange(len(windows), dtype=np.float32).reshape(-1, 1, 1)
    corner, rise = (row * size + column).astype(np.intp), ground[1:] - ground[:-1]
    north, south = (rise[start:].take(corner, mode="clip") for start in (0, size))
    for edge, start in ((north, 0), (south, size)):
        edge *= across
        edge += ground[start:].take(corner, mode="clip")
    south -= north
    south *= down
    south += north
    means: Tile = south.mean(axis=2)
    return means


def ground_at_m(latitude: float, longitude: float, tiles: Mapping[TileIndex, Tile]) -> tuple[float, float] | None:
    """The lowest and the highest of the four nearest pixels, if all are known."""
    x, y = map(math.floor, _pixel_of(latitude, longitude))
    heights = []
    for column, row in ((x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)):
        if (tile := tiles.get(_tile_of(column, row))) is None:
            return None
        heights.append(tile.item(row % TILE_PIXELS, column % TILE_PIXELS))
    return None if math.isnan(sum(heights)) else (min(heights), max(heights))


def tile_at(latitude: float, longitude: float) -> TileIndex:
    return _tile_of(*map(round, _pixel_of(latitude, longitude)))


def _pixel_of(latitude: float, longitude: float) -> tuple[float, float]:
    """Whole numbers are the centres of pixels."""
    from_north = (1 - math.asinh(math.tan(math.radians(latitude))) / math.pi) / 2
    return (longitude + 180) / 360 * _WORLD_PIXELS - 0.5, from_north * _WORLD_PIXELS - 0.5


def _tile_of(column: int, row: int) -> TileIndex:
    return column // TILE_PIXELS % _TILES_AROUND, row // TILE_PIXELS


class _Window:
    """The square of pixels round a place. Over 16 km the map counts as flat."""

    def __init__(self, latitude: float, longitude: float) -> None:
        lat = math.radians(latitude)
        self.x, self.y = _pixel_of(latitude, longitude)
        squash = 1 - ECCENTRICITY_SQUARED * math.sin(lat) ** 2
        self.east_pixels_per_km = _WORLD_PIXELS * math.sqrt(squash) / (math.tau * EQUATOR_RADIUS_KM * math.cos(lat))
        self.south_pixels_per_km = self.east_pixels_per_km * squash / (1 - ECCENTRICITY_SQUARED)
        self._reach: float = float(_DISTANCES_KM[-1]) * self.south_pixels_per_km + 1.5
        self.left, self.top = math.floor(self.x - self._reach), math.floor(self.y - self._reach)
        self.size = math.ceil(2 * self._reach) + 2

    def tiles(self) -> Iterator[tuple[int, ...]]:
        spans = [range(at // TILE_PIXELS, (at + self.size - 1) // TILE_PIXELS + 1) for at in (self.left, self.top)]
        return product(*spans)

    def reaches(self, tile_x: int, tile_y: int) -> bool:
        starts = (tile_x * TILE_PIXELS - self.x, tile_y * TILE_PIXELS - self.y)
        return math.hypot(*(max(start, 0, 1 - TILE_PIXELS - start) for start in starts)) < self._reach

    def ground_m(self, tiles: Mapping[TileIndex, Tile], size: int) -> Tile:
        """In the top left corner of a square of this size. A tile that is absent must not pass for sea level."""
        heights = np.full((size, size), np.nan, np.float32)
        for x, y in self.tiles():
            if (tile := tiles.get((x % _TILES_AROUND, y))) is not None:
                left, top = x * TILE_PIXELS - self.left, y * TILE_PIXELS - self.top
                part = tile[max(0, -top) : self.size - top, max(0, -left) : self.size - left]
                heights[max(0, top) :, max(0, left) :][: part.shape[0], : part.shape[1]] = part
        return heights
