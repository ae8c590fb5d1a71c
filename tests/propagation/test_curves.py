"""The curves of 47 CFR 73.699, against the FCC's own answers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import read_csv
from tvws_rx.propagation.antenna import relative_field
from tvws_rx.propagation.contour import protected_radii_km
from tvws_rx.propagation.curves import reach_km


def one_reach_km(channel, time_percent, erp_kw, haat_m, field_dbu):
    return reach_km(
        int(channel), int(time_percent), np.array([float(erp_kw)]), np.array([float(haat_m)]), float(field_dbu)
    )[0]


@pytest.mark.parametrize(("name", "count", "allowed_km"), [("published", 22, 0.05), ("calculated", 1499, 0.1)])
def test_distances_are_the_fccs(data, name, count, allowed_km):
    rows = read_csv(data / f"curves/{name}-distances.csv")
    errors_km = [abs(one_reach_km(*list(row.values())[:5]) - float(row["distance_km"])) for row in rows]
    print(f"{name}: worst {max(errors_km):.4f} km")
    assert len(rows) == count
    assert max(errors_km) <= allowed_km


def test_under_one_and_a_half_km_it_is_free_space():
    assert one_reach_km(20, 90, 1, 30, 106.92) == pytest.approx(1)
    assert one_reach_km(20, 90, 0.01, 30, 106.92) == pytest.approx(0.1)


def test_heights_are_clamped():
    assert one_reach_km(20, 90, 10, -400, 41) == one_reach_km(20, 90, 10, 30, 41) < one_reach_km(20, 90, 10, 31, 41)
    assert one_reach_km(20, 90, 10, 3000, 41) == one_reach_km(20, 90, 10, 1600, 41) > one_reach_km(20, 90, 10, 1599, 41)


@given(st.integers(2, 51), st.sampled_from([50, 90]), st.floats(30, 1600))
def test_more_power_never_reaches_less_far(channel, time_percent, haat_m):
    distances_km = reach_km(channel, time_percent, np.logspace(-9, 3.7, 200), np.full(200, haat_m), 41)
    assert (np.diff(distances_km, prepend=0) >= 0).all()


@pytest.mark.parametrize(
    ("channel", "analog", "time_percent", "field_dbu"),
    [
        (6, False, 90, 28),
        (7, False, 90, 36),
        (14, False, 90, 41),
        (2, True, 50, 47),
        (13, True, 50, 56),
        (51, True, 50, 64),
    ],
)
def test_contour_is_at_the_rules_level_for_the_power_and_height_on_each_radial(
    channel, analog, time_percent, field_dbu
):
    radii_km = protected_radii_km(channel, analog, np.array([100, 25]), np.array([300, 500]))
    assert list(radii_km) == [one_reach_km(channel, time_percent, *each, field_dbu) for each in ((100, 300), (25, 500))]


def test_pattern_is_linear_across_north_and_turns_clockwise():
    field = relative_field(np.array([10, 190, 350]), np.array([1, 0.2, 0.6]), 30)
    assert field[[40, 130, 220, 30]] == pytest.approx([1, 0.6, 0.2, 0.8])
