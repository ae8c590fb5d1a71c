"""Loads the terrain round every transmitter, and says what is wrong with it."""

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

from tvws_rx.errors import in_short
from tvws_rx.fcc.dump_reader import DumpReader
from tvws_rx.manifest import TerrainSummary
from tvws_rx.progress import Progress
from tvws_rx.propagation.terrain import TileIndex, tile_name, tiles_under
from tvws_rx.rules.ground import MISSING, SUNKEN, Terrain
from tvws_rx.rules.records import Transmitter

if TYPE_CHECKING:
    from tvws_rx.download.terrain_tiles import TileSupply


def terrain_round(
    sources: Collection[Transmitter], others: Collection[Transmitter], supply: "TileSupply", progress: Progress
) -> tuple[Terrain, TerrainSummary]:
    from tvws_rx.download.terrain_tiles import load_terrain  # A run with no terrain need not import Pillow.

    of_sources = _tiles_round(sources)
    loaded, sha256 = load_terrain(supply, of_sources | _tiles_round(others), progress)
    ground = loaded.without_sunken_tiles(others)
    missing = ground.tiles_with(MISSING)
    return ground, TerrainSummary(
        sha256=sha256,
        tiles=len(ground.tiles.keys() & of_sources),
        missing_tiles=len(missing & of_sources),
        failed_tiles=len(ground.faults) - len(missing),
        other_tiles=len(ground.tiles.keys() - of_sources),
        other_missing_tiles=len(missing - of_sources),
    )


def warn_of_terrain(
    reader: DumpReader, ground: Terrain, summary: TerrainSummary, supply: "TileSupply", lost: int, total: int
) -> None:
    """`lost` of the sources' `total` contours wanted terrain. Other tiles that are only missing are no news."""
    if sunken := sorted(map(tile_name, ground.tiles_with(SUNKEN))):
        named = in_short([f"Terrain tile {name} {SUNKEN}." for name in sunken])
        reader.warn("terrain_incomplete", None, f"{named} Such a tile is damaged, and is not used.")
    if lost or summary.failed_tiles:
        cause = f" The last download failed because {supply.last_failure}." if supply.last_failure else ""
        reader.warn(
            "terrain_incomplete",
            None,
            f"{lost:,} of {total:,} contours could not be computed for want of terrain, so published "
            f"ones are used where there are any. Tiles missing from {supply.place}: {summary.missing_tiles:,}. "
            f"Damaged, or not downloaded: {summary.failed_tiles:,}.{cause}",
        )


def _tiles_round(transmitters: Iterable[Transmitter]) -> set[TileIndex]:
    places = {each.location for each in transmitters if each.location}
    return {index for place in places for index in tiles_under(place.latitude, place.longitude)}
