"""47 CFR 15.712(b): each protection's zone."""

import math
from copy import deepcopy

import numpy as np
import pytest

from tests.helpers import resolve
from tools.dump_builder import HOME, DumpBuilder, away, nad83
from tvws_rx.geo.contour import Contour
from tvws_rx.model import Point, Zone
from tvws_rx.rules.channel_plan import adjacent_channels
from tvws_rx.rules.receive.zones import Entitlement, zone_toward
from tvws_rx.rules.records import Antenna, Authority, Transmitter


def zone_of(dump, **options):
    (protection,) = resolve(dump.translator("K20AA", cdbs_source="KSRC"), **options)["K20AA"].protections
    return protection.zone


def source(distance_km, azimuth_deg=90, **options):
    return DumpBuilder().station("KSRC", 20, away(HOME, azimuth_deg, distance_km), **options)


def zone(status, azimuth_deg, arc_km):
    return Zone(status, azimuth_deg, pytest.approx(arc_km, abs=0.02), "published" if status == "keyhole" else None)


def test_arc_runs_to_the_contour():
    assert zone_of(source(100, contour_km=60)) == zone("keyhole", 90, 40)


def test_arc_is_as_long_as_the_way_to_the_contours_nearest_point_and_points_at_the_transmitter():
    dump = source(150, azimuth_deg=0)
    dump.contour(100_001, nad83(away(HOME, 0, 150)), [20 if 175 <= radial <= 185 else 100 for radial in range(360)])
    # The law of cosines, to the lip of the notch, 6 degrees off the axis.
    assert zone_of(dump) == zone("keyhole", 0, math.sqrt(150**2 + 100**2 - 2 * 150 * 100 * math.cos(math.radians(6))))


def test_nearest_point_may_lie_between_two_radials():
    centre = away(HOME, 0, 60)
    dump = DumpBuilder().station("KSRC", 20, centre)
    dump.contour(100_001, nad83(centre), [120 if radial > 185 else 20 for radial in range(360)])
    # The edge from 20 km at 185 degrees to 120 km at 186 passes some 6 km from the site.
    assert zone_of(dump).arc_km == pytest.approx(6.1, abs=0.1)


@pytest.mark.parametrize(("distance_km", "arc_km"), [(55, 55), (299, 80)])
def test_without_a_contour_the_arc_runs_to_the_transmitter(distance_km, arc_km):
    assert zone_of(source(distance_km)) == zone("assumed", 90, arc_km)


def test_source_that_is_nowhere_or_at_the_site_gives_a_circle():
    assert zone_of(DumpBuilder().station("KSRC", 20, None)) == Zone("circle")
    assert zone_of(source(0)) == Zone("circle")


def test_site_on_its_sources_tower_is_inside_any_contour_that_is_known():
    inside = Zone("inside_contour", None, None, "published")
    assert zone_of(source(0, contour_km=60)) == zone_of(source(0, contour_km=2)) == inside
    assert zone_of(source(0, contour_km=60).transmitter("KSRC", HOME, record=("C", "STA"))) == inside


def test_source_with_no_contour_is_too_far_beyond_300_km():
    assert zone_of(source(301)) == Zone("too_far", 90)
    assert zone_of(source(301), waivers=[900_002]) == zone("assumed", 90, 80)


@pytest.mark.parametrize(("main_km", "expected"), [(60, "inside_contour"), (20, "keyhole")])
def test_replacement_translator_gives_no_zone_inside_the_main_contour(main_km, expected):
    dump = source(30, contour_km=main_km).transmitter("KSRC", away(HOME, 180, 25), service="LD", contour_km=20)
    assert zone_of(dump).status == expected


def test_site_inside_the_contour_has_no_zone():
    assert zone_of(source(54.9, contour_km=60)) == Zone("inside_contour", 90, None, "published")


def test_site_over_80_km_outside_the_contour_is_too_far():
    assert zone_of(source(139.9, contour_km=60)) == zone("keyhole", 90, 79.9)
    assert zone_of(source(145.1, contour_km=60)) == Zone("too_far", 90, None, "published")


@pytest.mark.parametrize(("kind", "tolerance_km"), [("computed", 1), ("published", 5)])
def test_within_a_contours_tolerance_the_doubt_goes_to_the_site(kind, tolerance_km):
    centre = Point(*HOME)
    transmitter = Transmitter("1", 0, "DT", False, False, 20, centre, Antenna(), Authority.LICENCE, "cdbs")
    contour = Contour.computed(centre, np.full(360, 60.0))
    contours = {transmitter: contour if kind == "computed" else Contour.published(centre, contour.vertices)}
    distances_km = [
        edge_km + step_km for edge_km in (60 - tolerance_km, 140 + tolerance_km) for step_km in (-0.02, 0.02)
    ]
    zones = [
        zone_toward(Point(*away(HOME, 33.3, each)), [transmitter], contours, Entitlement.ORDINARY)[0]
        for each in distances_km
    ]
    expected = [("inside_contour", None), ("circle", None), ("keyhole", 80), ("too_far", None)]
    assert [(each.status, each.arc_km, each.contour) for each in zones] == [(*each, kind) for each in expected]


def test_site_is_inside_the_contour_only_if_no_transmitter_gives_a_keyhole():
    dump = source(20, contour_km=60).transmitter("KSRC", away(HOME, 180, 200), contour_km=60)
    assert zone_of(deepcopy(dump)).status == "inside_contour"
    assert zone_of(dump.transmitter("KSRC", away(HOME, 270, 100), contour_km=60)) == zone("keyhole", 270, 40)


def test_waived_site_is_never_too_far():
    assert zone_of(source(200, contour_km=60), waivers=[900_002]) == zone("keyhole", 90, 80)
    assert zone_of(source(200, contour_km=60), waivers=[900_001]).status == "too_far"


def test_site_that_receives_a_low_power_station_can_be_too_far():
    assert zone_of(source(99, contour_km=20, service="LD")) == zone("keyhole", 90, 79)
    assert zone_of(source(106, contour_km=20, service="LD")).status == "too_far"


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
