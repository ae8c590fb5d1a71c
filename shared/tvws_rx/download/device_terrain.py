"""The tiles under a device, for a folder of answers. They are opened only when a height has to be looked up."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from tvws_rx.download.addresses import without_login
from tvws_rx.errors import InputError
from tvws_rx.settings import NO_TERRAIN

if TYPE_CHECKING:
    from tvws_rx.download.terrain_tiles import TileSupply
    from tvws_rx.propagation.terrain import Tile


def tiles_at(setting: str) -> Callable[[str], "Tile"]:
    """`setting` is as for `--terrain`."""

    @cache
    def supply() -> "TileSupply | None":
        from tvws_rx.download.tile_supplies import open_terrain

        try:
            return open_terrain(setting, NO_TERRAIN)
        except InputError:
            return None

    def tile(name: str) -> "Tile":
        if (tiles := supply()) is None:
            raise InputError(f"is not to be had from {without_login(setting)} (say where the tiles are with --terrain)")
        return tiles.get(name)[1]

    return tile
