import shutil

import pytest

from tests.helpers import read_csv
from tvws_rx.errors import TvwsError
from tvws_rx.fcc import values
from tvws_rx.geo.datum import GRID_FOLDER, ToNad83
from tvws_rx.geo.geodesic import distance_km
from tvws_rx.model import Point


def test_every_reference_point_converts_to_within_half_a_metre(data):
    convert, rows = ToNad83(), read_csv(data / "datum-points.csv")
    errors_m = []
    for row in rows:
        nad27 = values.point(
            [row[f"{axis}_{part}"] for axis in ("lat", "lon") for part in ("deg", "min", "sec", "dir")]
        )
        expected = Point(float(row["nad83_latitude"]), float(row["nad83_longitude"]))
        errors_m.append(1000 * distance_km(convert(nad27), expected))
    print(f"datum error: median {sorted(errors_m)[len(rows) // 2]:.2f} m, worst {max(errors_m):.2f} m")
    assert len(rows) == 1056
    assert max(errors_m) <= 0.5


@pytest.mark.parametrize("point", [Point(13.45, 144.75), Point(15.2, 145.75), Point(-14.3, -170.7)])
def test_pacific_territories_pass_through(point):
    assert ToNad83()(point) == point


@pytest.mark.parametrize(
    "point", [Point(21.3, -157.85), Point(18.2, -66.5), Point(52.72, 174.1), Point(57.15, -170.25)]
)
def test_islands_with_a_grid_are_shifted(point):
    assert 0.05 < distance_km(ToNad83()(point), point) < 0.6


def test_grids_load_from_a_path_with_spaces_and_a_missing_one_is_an_error(tmp_path):
    folder = shutil.copytree(GRID_FOLDER, tmp_path / "my grids")
    assert ToNad83(folder)(Point(40, -100)) == ToNad83()(Point(40, -100)) != Point(40, -100)
    (folder / "hawaii").unlink()
    with pytest.raises(TvwsError, match="hawaii is missing"):
        ToNad83(folder)
