"""Makes Terrarium tiles of invented ground, for the sample and for tests. It shares no code with the product."""

import io
import math
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from tools.dump_builder import Place, away

Floats = NDArray[np.float64]
# Metres, from latitudes and longitudes.
Ground = Callable[[Floats, Floats], Floats | float]


def tile_of(place: Place) -> tuple[int, int]:
    return int((place[1] + 180) / 360 * 256), int((1 - math.asinh(math.tan(math.radians(place[0]))) / math.pi) * 128)


def tile_png(x: int, y: int, ground: Ground) -> bytes:
    centres = (np.arange(256) + 0.5) / 256
    latitudes = np.degrees(np.arctan(np.sinh(math.pi * (1 - (y + centres) / 128))))
    longitudes, latitudes = np.meshgrid((x + centres) / 256 * 360 - 180, latitudes)
    steps = np.broadcast_to(np.round(256 * (ground(latitudes, longitudes) + 32768.0)), (256, 256)).astype(int)
    output = io.BytesIO()
    Image.fromarray(np.dstack([steps >> 16, steps >> 8, steps]).astype(np.uint8)).save(output, "PNG")
    return output.getvalue()


def write_terrain(folder: Path, places: Iterable[Place], ground: Ground) -> Path:
    """The tiles within 17 km of the places."""
    for x, y in {tile_of(away(place, azimuth_deg, 17)) for place in places for azimuth_deg in range(360)}:
        path = folder / f"8/{x}/{y}.png"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(tile_png(x, y, ground))
    return folder
