"""Each clause of 47 CFR 15.712, on both sides of its distance."""

import pytest

from tests.rules.channels.world import SPOT, clauses_of, powers, verdicts
from tools.dump_builder import away
from tvws_rx.model import Point, Zone
from tvws_rx.rules.channels.device_limits import Device
from tvws_rx.rules.receive.restrictions import RestrictingZone
from tvws_rx.rules.records import BaseStation, Link

STEP_KM = 0.02
EMPTY = clauses_of()
BOSTON, GREEN_BANK = (42.356778, -71.056444), (38.433056, -79.839722)


def either_side(distance_km):
    return distance_km - STEP_KM, distance_km + STEP_KM


@pytest.mark.parametrize(
    ("haat_m", "required_km", "nearer", "further"),
    [
        (-50, 1.3, None, 16),
        (2.9, 4.0, 32, 36),
        (3, 7.3, 32, 36),
        (30, 20.9, 40, 42),
        (249, 12.1, None, 16),
        (500, 57.5, 40, 42),
    ],
)
def test_same_channel_keeps_the_tables_distance_and_a_boundary_takes_the_higher_row(
    haat_m, required_km, nearer, further
):
    found = [powers(clauses_of([(20, each)]), 20, haat_m=haat_m)[0] for each in either_side(required_km)]
    assert found == [nearer, further]


@pytest.mark.parametrize(("outside_km", "dbm"), [(-30, 16), (0.48, 16), (0.52, 20), (1.48, 40), (1.52, 42)])
def test_adjacent_channel_keeps_its_distance_but_16_dbm_may_be_inside(outside_km, dbm):
    assert powers(clauses_of([(20, outside_km)]), 18, 19, 20, 21, haat_m=100) == [42, dbm, None, dbm]


def test_channels_that_do_not_touch_are_not_adjacent():
    assert powers(clauses_of([(4, -9), (7, -9), (14, -9), (38, -9)]), 5, 6, 13, 36, 3, 8, 15) == [
        42,
        42,
        42,
        36,
        16,
        16,
        16,
    ]


def test_uncertainty_is_added_to_the_distance():
    assert [powers(clauses_of([(20, each)]), 20, margin_km=10)[0] for each in either_side(11.3)] == [None, 16]


def keyhole_at(kind, azimuth_deg, distance_km):
    """It faces east, and the spot is on this bearing from it."""
    site = Point(*away(SPOT, azimuth_deg + 180, distance_km))
    if kind == "link":
        return clauses_of(links=[Link("WLINK", 20, site, 90)])
    return clauses_of(zones=[RestrictingZone(1, "K20AA", 20, site, Zone("keyhole", 90, 80))])


@pytest.mark.parametrize("kind", ["receive site", "link"])
@pytest.mark.parametrize(
    ("azimuth_deg", "distance_km", "channel", "nearer", "further"),
    [
        *((90, 80, 20, None, 42), (90, 20, 21, None, 42)),
        *((270, 8, 20, None, 36), (270, 10.2, 20, 36, 40), (270, 16.6, 20, 40, 42)),
        *((270, 2, 19, None, 36), (270, 2.5, 19, 36, 40), (270, 3.5, 19, 40, 42)),
    ],
)
def test_keyhole_closes_its_arc_and_its_circles_grow_with_power(
    kind, azimuth_deg, distance_km, channel, nearer, further
):
    found = [powers(keyhole_at(kind, azimuth_deg, each), channel)[0] for each in either_side(distance_km)]
    assert found == [nearer, further]


def test_keyholes_arc_is_30_degrees_to_each_side():
    assert [powers(keyhole_at("link", each, 30), 20)[0] for each in (59, 61, 119, 121)] == [42, None, None, 42]


@pytest.mark.parametrize(
    ("haat_m", "channel", "from_city_km", "nearer", "further"),
    [
        *((250, 16, 134, None, 36), (250, 16, 136, 36, 40), (0, 16, 139.2, 40, 42), (0, 17, 131, None, 36)),
        *((251, 16, 158, None, 36), (251, 16, 171.1, 40, 42), (251, 17, 155.4, None, 36), (251, 17, 166, 36, 40)),
    ],
)
def test_land_mobile_keeps_its_distance_from_a_city_and_80_km_less_from_a_station(
    haat_m, channel, from_city_km, nearer, further
):
    station = clauses_of(base_stations=[BaseStation("WBASE", 16, Point(*SPOT))])
    for clauses, centre, distance_km in ((EMPTY, BOSTON, from_city_km), (station, SPOT, from_city_km - 80)):
        found = [
            powers(clauses, channel, at=away(centre, 330, each), haat_m=haat_m)[0] for each in either_side(distance_km)
        ]
        assert found == [nearer, further]


def test_cleveland_and_detroit_are_protected():
    assert powers(EMPTY, 14, 15, at=(41.5, -81.0)) == powers(EMPTY, 15, 16, at=(43.0, -83.5)) == [None, None]


@pytest.mark.parametrize(
    ("channel", "inside", "outside"),
    [
        (15, (30.49, -93), (30.51, -93)),
        (15, (28.49, -98), (28.51, -98)),
        (16, (30.9, -86.68), (30.9, -86.65)),
        (17, (31.24, -90.25), (31.26, -90.25)),
        (18, (30.9, -87.01), (30.9, -86.99)),
    ],
)
def test_offshore_channel_is_closed_in_its_area_and_within_the_uncertainty_of_it(channel, inside, outside):
    def is_closed(at, margin_km=0):
        return any(
            each.protected.kind == "offshore" for each in verdicts(EMPTY, at, margin_km=margin_km)[channel].separations
        )

    assert [is_closed(inside), is_closed(outside), is_closed(outside, 0.3), is_closed(outside, 2)] == [
        True,
        False,
        False,
        True,
    ]


def test_every_channel_is_closed_within_2_4_km_of_an_observatory():
    nearer, further = (powers(EMPTY, *range(2, 37), at=away(GREEN_BANK, 77, each)) for each in either_side(2.4))
    assert (set(nearer), None in further) == ({None}, False)


def test_channel_17_is_closed_in_hawaii_alone():
    assert [powers(EMPTY, 16, 17, 18, at=at) for at in ((21.3, -157.9), (13.5, 144.8))] == [[42, None, 42], [42] * 3]


@pytest.mark.parametrize(("band", "first", "most_used"), [("low_vhf", 2, 2), ("high_vhf", 7, 3), ("uhf", 14, 11)])
def test_band_is_less_congested_while_half_of_it_is_unused_at_16_dbm_and_the_first_row(band, first, most_used):
    def congestion(last_outside_km):
        stations = [*((first + at, -5) for at in range(most_used)), (first + most_used, last_outside_km)]
        found, bands = clauses_of(stations).verdicts(Point(*SPOT), Device("fixed", 20, None), 0)
        return bands[band], found[first + most_used].max_eirp_dbm

    assert [congestion(each) for each in either_side(1.3)] == [(False, 36), (True, 42)]


def test_channel_36_is_never_above_36_dbm():
    assert powers(EMPTY, 35, 36) == [42, 36]


@pytest.mark.parametrize(
    ("haat_m", "expected"), [(250, [36, 42]), (250.1, [None, 42]), (500, [None, 42]), (500.1, [None, None])]
)
def test_haat_may_be_250_m_or_500_m_in_a_less_congested_band(haat_m, expected):
    assert powers(clauses_of([(2, -5), (3, -5), (4, -5)]), 6, 20, haat_m=haat_m) == expected


@pytest.mark.parametrize(("height_m", "dbm"), [(10, 16), (10.1, None), (None, 16)])
def test_antenna_over_10_m_is_not_offered_16_dbm(height_m, dbm):
    verdict = verdicts(clauses_of([(20, -5)]), height_m=height_m)[21]
    assert (verdict.max_eirp_dbm, [each.kind for each in verdict.caps]) == (dbm, [] if dbm else ["antenna_height"])


@pytest.mark.parametrize(("outside_km", "dbm"), [(1.28, None), (1.32, 16), (1.68, 16), (1.72, 20)])
def test_portable_device_has_uhf_alone_at_up_to_20_dbm(outside_km, dbm):
    assert powers(clauses_of([(20, outside_km)]), 13, 14, 20, kind="portable", height_m=50) == [None, 20, dbm]
