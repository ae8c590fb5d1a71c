"""NAD27 to NAD83, through NOAA's NADCON grids."""

import atexit
import re
import shutil
import tempfile
from collections.abc import Collection
from functools import cache
from pathlib import Path

from pyproj import Transformer

from tvws_rx.errors import TvwsError
from tvws_rx.model import Point

GRID_FOLDER = Path(__file__).with_name("grids")
# The first grid that covers a point wins, so the islands come before the Alaska grid that surrounds them.
GRIDS = ("stpaul", "stgeorge", "stlrnc", "conus", "alaska", "hawaii", "prvi")
_UNNAMEABLE = re.compile('[,"]')


class ToNad83:
    """Points that no grid covers (Guam, the Northern Marianas, American Samoa) pass through unchanged.

    The grids are named outright because pyproj's own choice falls back, in silence, to shifts that are 450 m off.
    """

    def __init__(self, grid_folder: Path = GRID_FOLDER) -> None:
        for path in (grid_folder / name for name in GRIDS):
            if not path.is_file():
                raise TvwsError(f"The datum grid {path} is missing. Reinstall tvws-rx.")
        grids = ",".join([*(str(_nameable(grid_folder) / name) for name in GRIDS), "null"])
        self._transformer = Transformer.from_pipeline(f'+proj=hgridshift +grids="{grids}"')

    def __call__(self, point: Point) -> Point:
        return self.each([point])[point]

    def each(self, points: Collection[Point]) -> dict[Point, Point]:
        nad27 = [point.longitude for point in points], [point.latitude for point in points]
        longitudes, latitudes = self._transformer.transform(*nad27, errcheck=True)
        return {
            point: Point(round(lat, 6), round(lon, 6))
            for point, lat, lon in zip(points, latitudes, longitudes, strict=True)
        }


@cache
def _nameable(folder: Path) -> Path:
    """PROJ splits its list of grids at commas, even in quotes, so grids under such a name are used from a copy."""
    if not _UNNAMEABLE.search(str(folder)):
        return folder
    if _UNNAMEABLE.search(tempfile.gettempdir()):
        raise TvwsError(
            f"The datum grids cannot be read from {folder}. Set TMPDIR to a folder with no comma in its path."
        )
    copy = Path(tempfile.mkdtemp(prefix="tvws-rx-grids-"))
    atexit.register(shutil.rmtree, copy, ignore_errors=True)
    for name in GRIDS:
        shutil.copyfile(folder / name, copy / name)
    return copy
