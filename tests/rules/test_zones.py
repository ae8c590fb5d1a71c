"""47 CFR 15.712(b): each protection's zone."""

import pytest

from tests.helpers import resolve
from tools.dump_builder import HOME, DumpBuilder, away, nad83
from tvws_rx.model import Zone
from tvws_rx.rules.channels import adjacent_channels


def zone_of(dump, **options):
    (protection,) = resolve(dump.translator("K20AA", cdbs_source="KSRC"), **options)["K20AA"].protections
    return protection.zone


def source(distance_km, azimuth_deg=90, **options):
    return DumpBuilder().station("KSRC", 20, away(HOME, azimuth_deg, distance_km), **options)


def zone(status, azimuth_deg, arc_km):
    return Zone(status, azimuth_deg, pytest.approx(arc_km, abs=0.02))


def test_arc_runs_to_the_contour():
    assert zone_of(source(100, contour_km=60)) == zone("keyhole", 90, 40)


def test_arc_follows_its_axis_and_not_the_nearest_edge():
    dump = source(150, azimuth_deg=0)
    dump.contour(100_001, nad83(away(HOME, 0, 150)), [20 if 175 <= radial <= 185 else 100 for radial in range(360)])
    assert zone_of(dump) == zone("keyhole", 0, 80)


@pytest.mark.parametrize(("distance_km", "arc_km"), [(55, 55), (300, 80)])
def test_without_a_contour_the_arc_runs_to_the_transmitter(distance_km, arc_km):
    assert zone_of(source(distance_km)) == zone("assumed", 90, arc_km)


def test_source_that_is_nowhere_or_at_the_site_gives_a_circle():
    assert zone_of(DumpBuilder().station("KSRC", 20, None)) == Zone("circle")
    assert zone_of(source(0, contour_km=60)) == Zone("circle")


def test_site_inside_the_contour_has_no_zone():
    assert zone_of(source(59.9, contour_km=60)) == Zone("inside_contour", 90)


def test_site_over_80_km_outside_the_contour_is_too_far():
    assert zone_of(source(139.9, contour_km=60)) == zone("keyhole", 90, 79.9)
    assert zone_of(source(140.1, contour_km=60)) == Zone("too_far", 90)


def test_waived_site_is_never_too_far():
    assert zone_of(source(200, contour_km=60), waivers=[900_002]) == zone("keyhole", 90, 80)
    assert zone_of(source(200, contour_km=60), waivers=[900_001]).status == "too_far"


def test_site_that_receives_a_low_power_station_is_never_too_far():
    assert zone_of(source(200, contour_km=20, service="LD")) == zone("keyhole", 90, 80)


@pytest.mark.parametrize(("contours_km", "expected"), [((10, 70), ("keyhole", 180, 30)), ((0, 0), ("assumed", 90, 60))])
def test_of_several_transmitters_the_nearest_contour_wins_or_else_the_nearest_one(contours_km, expected):
    dump = DumpBuilder().station("KSRC", 20, None)
    dump.transmitter("KSRC", away(HOME, 90, 60), service="DD", site_number=1, contour_km=contours_km[0])
    dump.transmitter("KSRC", away(HOME, 180, 100), service="DD", site_number=2, contour_km=contours_km[1])
    assert zone_of(dump) == zone(*expected)


def test_fill_in_translator_on_another_channel_does_not_turn_the_arc():
    dump = source(70).transmitter("KSRC", away(HOME, 200, 15), channel=44, service="LD")
    assert zone_of(dump) == zone("assumed", 90, 70)


def test_azimuth_just_west_of_north_rounds_to_zero():
    assert zone_of(source(50, azimuth_deg=359.99)).azimuth_deg == 0


@pytest.mark.parametrize(
    ("channel", "neighbours"),
    [
        (2, [3]),
        (4, [3]),
        (5, [6]),
        (6, [5]),
        (7, [8]),
        (13, [12]),
        (14, [15]),
        (20, [19, 21]),
        (36, [35, 37]),
        (51, [50]),
    ],
)
def test_adjacency_follows_frequency(channel, neighbours):
    assert adjacent_channels(channel) == neighbours


def test_nearer_transmitter_with_no_contour_saves_a_site_from_being_too_far():
    dump = source(200, contour_km=60).transmitter("KSRC", away(HOME, 90, 200), record=("P", "APP"))
    assert zone_of(dump).status == "too_far"
    dump = source(200, contour_km=60).transmitter("KSRC", away(HOME, 180, 40))
    assert zone_of(dump) == zone("assumed", 180, 40)


def test_source_is_low_power_by_its_facility_or_by_its_transmitter():
    for facility_service, transmitter_service in (("LD", ""), ("DT", "LD")):
        dump = DumpBuilder().station("KSRC", 20, None, service=facility_service)
        dump.transmitter("KSRC", away(HOME, 90, 200), service=transmitter_service, contour_km=20)
        assert zone_of(dump) == zone("keyhole", 90, 80)
