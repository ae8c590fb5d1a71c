"""A device's height above average terrain: 47 CFR 15.713(e)(6)."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from tvws_rx.errors import InputError, QuestionError
from tvws_rx.lookups.channel_answers import HaatSource, Question
from tvws_rx.model import Point
from tvws_rx.propagation import terrain

# A tile by its name. It raises InputError with words that complete a sentence about the tile.
TileSource = Callable[[str], terrain.Tile]

# Only the mean is wanted, which these radials give to within a metre or two.
_RADIAL_STEP_DEG = 5
_TILES_IN_MEMORY = 600
# Tiles lie below a hilltop, but seldom this far above or below any real ground.
_SUSPECT_GROUND_M = 300
_GIVE_HAAT = "Give the HAAT itself: --haat-m, haat_m, or a HAAT column."


class Haat(NamedTuple):
    haat_m: float
    source: HaatSource
    ground_m: float | None
    warning: str | None = None


class HaatFinder:
    def __init__(self, tiles: TileSource) -> None:
        self._tile = lru_cache(_TILES_IN_MEMORY)(lambda index: tiles(terrain.tile_name(index)))

    def at(self, question: Question) -> Haat:
        if question.haat_m is not None:
            return Haat(question.haat_m, "given", question.ground_m)
        if question.height_m is None:
            raise QuestionError(
                "A fixed device needs a height, and there is no default. Give the antenna's height above the ground: "
                "--height-m, height_m, or a height column. Or give its HAAT, or choose the portable device.",
                "height_m",
            )
        tiles = {index: self._tile_or_advice(index) for index in terrain.tiles_under(question.lat, question.lon)}
        mean_m = float(terrain.mean_ground_m([Point(question.lat, question.lon)], tiles, _RADIAL_STEP_DEG).mean())
        nearest_m = terrain.ground_at_m(question.lat, question.lon, tiles)
        if nearest_m is None or math.isnan(mean_m):
            raise QuestionError(f"A terrain tile has impossible heights near this spot. {_GIVE_HAAT}", "haat_m")
        # Tiles smooth hilltops away, so the highest pixel is the likeliest ground for a tower.
        tile_m, given_m = round(nearest_m[1], 1), question.ground_m
        if given_m is None:
            return Haat(round(tile_m + question.height_m - mean_m, 1), "terrain", tile_m)
        warning = None
        if abs(given_m - tile_m) > _SUSPECT_GROUND_M:
            warning = f"The ground is given as {given_m:g} m, and the terrain has {tile_m:g} m. Check it and its unit."
        return Haat(round(given_m + question.height_m - mean_m, 1), "terrain_and_given_ground", given_m, warning)

    def _tile_or_advice(self, index: terrain.TileIndex) -> terrain.Tile:
        try:
            return self._tile(index)
        except InputError as error:
            cause = f"Terrain tile {terrain.tile_name(index)} {error}, so the HAAT cannot be worked out."
            raise QuestionError(f"{cause} {_GIVE_HAAT}", "haat_m") from None
