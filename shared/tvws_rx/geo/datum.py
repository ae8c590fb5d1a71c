"""NAD27 to NAD83, through NOAA's NADCON grids."""

import atexit
import re
import shutil
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

from pyproj import Transformer

from tvws_rx.errors import TvwsError
from tvws_rx.model import Point

GRID_FOLDER = Path(__file__).with_name("grids")
# The first grid that covers a point wins, so the islands come before the Alaska grid that surrounds them.
GRIDS = ("stpaul", "stgeorge", "stlrnc", "conus", "alaska", "hawaii", "prvi")
_UNNAMEABLE = re.compile('[,"]')

ToNad83 = Callable[[Point], Point]


def nad27_converter(grid_folder: Path = GRID_FOLDER) -> ToNad83:
    """Points that no grid covers (Guam, the Northern Marianas, American Samoa) pass through unchanged.

    The grids are named outright because pyproj's own choice falls back, in silence, to shifts that are 450 m off.
    """
    for path in (grid_folder / name for name in GRIDS):
        if not path.is_file():
            raise TvwsError(f"The datum grid {path} is missing. Reinstall tvws-rx.")
    grids = ",".join([*(str(_nameable(grid_folder) / name) for name in GRIDS), "null"])
    transform = Transformer.from_pipeline(f'+proj=hgridshift +grids="{grids}"').transform

    def convert(point: Point) -> Point:
        longitude, latitude = transform(point.longitude, point.latitude, errcheck=True)
        return Point(round(latitude, 6), round(longitude, 6))

    return convert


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
