"""NAD27 to NAD83, through NOAA's NADCON grids."""

from collections.abc import Callable
from pathlib import Path

from pyproj import Transformer

from tvws_rx.errors import TvwsError
from tvws_rx.model import Point

GRID_FOLDER = Path(__file__).with_name("grids")
# The first grid that covers a point wins, so the islands come before the Alaska grid that surrounds them.
GRIDS = ("stpaul", "stgeorge", "stlrnc", "conus", "alaska", "hawaii", "prvi")

ToNad83 = Callable[[Point], Point]


def nad27_converter(grid_folder: Path = GRID_FOLDER) -> ToNad83:
    """Points that no grid covers (Guam, the Northern Marianas, American Samoa) pass through unchanged.

    The grids are named outright because pyproj's own choice falls back, in silence, to shifts that are 450 m off.
    """
    paths = [grid_folder / name for name in GRIDS]
    for path in paths:
        if not path.is_file():
            raise TvwsError(f"The datum grid {path} is missing. Reinstall tvws-rx.")
    grids = ",".join([*map(str, paths), "null"])
    transform = Transformer.from_pipeline(f'+proj=hgridshift +grids="{grids}"').transform

    def convert(point: Point) -> Point:
        longitude, latitude = transform(point.longitude, point.latitude, errcheck=True)
        return Point(round(latitude, 6), round(longitude, 6))

    return convert
