"""The terrain that a run has, and which of its tiles cannot be believed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tvws_rx.model import Point
from tvws_rx.propagation import terrain
from tvws_rx.propagation.terrain import Tile, TileIndex
from tvws_rx.rules.filed_numbers import filed_number
from tvws_rx.rules.records import Transmitter

TALLEST_MAST_M = 630
MISSING, SUNKEN = "is missing", "lies far below the filed ground of its towers"
# Sound tiles smooth hilltops away, by up to 200 m at most of a tile's towers.
_FAR_BELOW_M = 400
# One or two filed heights may be wrong, so they condemn only a tile that has no relief at all.
_FEWEST_TOWERS = 3
_FAR_BELOW_FLAT_M, _SEA_M = 30, 15


class Terrain(NamedTuple):
    """Each tile that was asked for is in one or the other. A fault completes a sentence that starts with its name."""

    tiles: Mapping[TileIndex, Tile]
    faults: Mapping[TileIndex, str]

    def tiles_with(self, fault: str) -> set[TileIndex]:
        return {index for index, each in self.faults.items() if each == fault}

    def fault_near(self, place: Point) -> str:
        for index in terrain.tiles_under(place.latitude, place.longitude):
            if fault := self.faults.get(index):
                return f"terrain tile {terrain.tile_name(index)} {fault}"
        return "a terrain tile has impossible heights near it"

    def without_sunken_tiles(self, transmitters: Iterable[Transmitter]) -> "Terrain":
        """A tile of zeros is a well-formed one. Only the towers that stand on it show that it is wrong."""
        towers: defaultdict[TileIndex, dict[Point, tuple[bool, float]]] = defaultdict(dict)
        for each in transmitters:
            place, above_sea_m = each.location, filed_number(each.antenna.above_sea_m)
            if place and above_sea_m and (ground := terrain.ground_at_m(place.latitude, place.longitude, self.tiles)):
                mast_m = filed_number(each.antenna.above_ground_m)
                below_m = above_sea_m - (mast_m or TALLEST_MAST_M) - ground[1]
                on_tile = towers[terrain.tile_at(place.latitude, place.longitude)]
                on_tile[place] = max((bool(mast_m), below_m), on_tile.get(place, (False, below_m)))
        sunken = [index for index, found in towers.items() if _is_sunken(self.tiles[index], list(found.values()))]
        sound = {index: tile for index, tile in self.tiles.items() if index not in sunken}
        return Terrain(sound, {**self.faults, **dict.fromkeys(sunken, SUNKEN)})


def _is_sunken(tile: Tile, towers: list[tuple[bool, float]]) -> bool:
    """For each tower, whether its mast's height was filed, and how far the tile is below its filed ground."""
    if 2 * sum(below_m > _FAR_BELOW_FLAT_M for _, below_m in towers) <= len(towers):
        return False
    measured_m = [below_m for has_mast, below_m in towers if has_mast]
    if len(measured_m) >= _FEWEST_TOWERS and 2 * sum(each > _FAR_BELOW_M for each in measured_m) > len(measured_m):
        return True
    return not (tile > _SEA_M).any()
