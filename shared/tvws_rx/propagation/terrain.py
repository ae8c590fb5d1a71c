"""The ground round an antenna, from Terrarium tiles: Web Mercator images whose colours are heights."""

import math
from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np
from numpy.typing import NDArray

from tvws_rx.geo.earth import ECCENTRICITY_SQUARED, EQUATOR_RADIUS_KM
from tvws_rx.geo.radials import BEARINGS_DEG
from tvws_rx.propagation import Floats

ZOOM, TILE_PIXELS = 8, 256
TileIndex = tuple[int, int]
# Rows, columns, and red, green and blue.
Tile = NDArray[np.uint8]

_TILES_AROUND = 2**ZOOM
_WORLD_PIXELS = _TILES_AROUND * TILE_PIXELS
_SEA_LEVEL = 32768
_LOWEST_GROUND_M, _HIGHEST_GROUND_M = -11_500, 9_000
# 47 CFR 73.684(d): at least 50 points on each radial.
_DISTANCES_KM = np.linspace(3.2, 16.1, 50)
_EAST_KM = np.outer(np.sin(np.radians(BEARINGS_DEG)), _DISTANCES_KM).astype(np.float32)
_SOUTH_KM = np.outer(-np.cos(np.radians(BEARINGS_DEG)), _DISTANCES_KM).astype(np.float32)


def heights_m(pixels: Tile) -> NDArray[np.float32]:
    """NaN where a colour is no height on this earth."""
    heights: NDArray[np.float32] = pixels.astype(np.float32) @ np.array([256, 1, 1 / 256], np.float32) - _SEA_LEVEL
    heights[(heights < _LOWEST_GROUND_M) | (heights > _HIGHEST_GROUND_M)] = np.nan
    return heights


def tile_name(index: TileIndex) -> str:
    return f"{ZOOM}/{index[0]}/{index[1]}.png"


def tiles_under(latitude: float, longitude: float) -> list[TileIndex]:
    """Those that the radials from this place cross."""
    window = _Window(latitude, longitude)
    return [(x % _TILES_AROUND, y) for x, y in window.tiles() if window.reaches(x, y)]


def mean_ground_m(latitude: float, longitude: float, tiles: Mapping[TileIndex, Tile], step_deg: int = 1) -> Floats:
    """47 CFR 73.684(d): each radial's mean ground from 3.2 to 16.1 km out. NaN if any of it is unknown."""
    window = _Window(latitude, longitude)
    ground = window.ground_m(tiles).ravel()
    across = _EAST_KM[::step_deg] * window.east_pixels_per_km + (window.x - window.left)
    down = _SOUTH_KM[::step_deg] * window.south_pixels_per_km + (window.y - window.top)
    column, row = np.floor(across), np.floor(down)
    # In place, since a nation's towers would spend half their time on making arrays.
    across -= column
    down -= row
    corner, rise = (row * window.size + column).astype(np.intp), ground[1:] - ground[:-1]
    north, south = (rise[start:].take(corner) for start in (0, window.size))
    for edge, start in ((north, 0), (south, window.size)):
        edge *= across
        edge += ground[start:].take(corner)
    south -= north
    south *= down
    south += north
    return np.asarray(south.mean(axis=1), float)


def ground_at_m(latitude: float, longitude: float, tiles: Mapping[TileIndex, Tile]) -> tuple[float, float] | None:
    """The lowest and the highest of the four nearest pixels, if all are known."""
    x, y = map(math.floor, _pixel_of(latitude, longitude))
    heights = []
    for column, row in ((x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)):
        if (tile := tiles.get(_tile_of(column, row))) is None:
            return None
        red, green, blue = tile[row % TILE_PIXELS, column % TILE_PIXELS].tolist()
        heights.append(256 * red + green + blue / 256 - _SEA_LEVEL)
    lowest_m, highest_m = min(heights), max(heights)
    is_possible = lowest_m >= _LOWEST_GROUND_M and highest_m <= _HIGHEST_GROUND_M
    return (max(lowest_m, 0), max(highest_m, 0)) if is_possible else None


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

    def ground_m(self, tiles: Mapping[TileIndex, Tile]) -> NDArray[np.float32]:
        # Black is no height, so a tile that is absent cannot pass for sea level.
        pixels = np.zeros((self.size, self.size, 3), np.uint8)
        for x, y in self.tiles():
            if (tile := tiles.get((x % _TILES_AROUND, y))) is not None:
                left, top = x * TILE_PIXELS - self.left, y * TILE_PIXELS - self.top
                part = tile[max(0, -top) : self.size - top, max(0, -left) : self.size - left]
                pixels[max(0, top) :, max(0, left) :][: part.shape[0], : part.shape[1]] = part
        # The tiles include the sea floor, and a signal passes over the water.
        return np.maximum(heights_m(pixels), 0)
