"""Point queries: the distances of 47 CFR 15.712(b), and agreement between the index, brute force and the polygons."""

import json
import random

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

from tools.dump_builder import HOME, away
from tvws_rx.exports.maps import zone_shapes, zones_geojson
from tvws_rx.geo.territory import in_us_territory
from tvws_rx.model import Protection, Site, Source, Station, Zone
from tvws_rx.rules.receive.restrictions import Restrictions, restricting_zones

GEOD = Geod(ellps="GRS80")
CIRCLES_KM = {4: (8, 2), 10: (10.2, 2.5), 16: (16.6, 3.5)}
POLYGON_EDGE_KM = 0.06


def station(facility_id, place, zone, channel=20):
    protection = Protection(channel, None, Source(None, None, None, None), Site("transmitter", *place), zone)
    return Station(facility_id, "K", "LD", None, None, None, (), (), "cdbs", "", (protection,), (), None, ())


def restricted(azimuth_deg, distance_km, eirp_w=4, uncertainty_m=50, zone=None):
    index = Restrictions(restricting_zones([station(1, HOME, zone or Zone("keyhole", 350, 60))]))
    return [each.channel for each in index.at(*away(HOME, azimuth_deg, distance_km), eirp_w, uncertainty_m)]


@pytest.mark.parametrize(("eirp_w", "tier"), [(0.1, 4), (4, 4), (4.01, 10), (10, 10), (10.01, 16), (16, 16)])
def test_circles_grow_with_power(eirp_w, tier):
    same_km, adjacent_km = CIRCLES_KM[tier]
    distances_km = (adjacent_km - 0.01, adjacent_km + 0.01, same_km - 0.01, same_km + 0.01)
    assert [restricted(170, each, eirp_w) for each in distances_km] == [[19, 20, 21], [20], [20], []]


def test_arc_spans_60_degrees_across_north_and_is_20_km_for_adjacent_channels():
    assert [restricted(azimuth, 40) for azimuth in (319.9, 320.1, 0, 19.9, 20.1)] == [[], [20], [20], [20], []]
    assert [restricted(350, each) for each in (19.99, 20.01, 59.99, 60.01)] == [[19, 20, 21], [20], [20], []]


def test_uncertainty_over_50_m_widens_the_zone_by_the_excess():
    assert [restricted(170, 8.5, uncertainty_m=each) for each in (0, 540, 560)] == [[], [], [20]]
    assert [restricted(21, 50, uncertainty_m=each) for each in (900, 950)] == [[], [20]]
    assert restricted(170, 7.99, uncertainty_m=0) == [20]


def test_zones_that_share_a_site_keep_their_own_arcs_and_the_nearest_site_comes_first():
    east, west = Zone("keyhole", 90, 60), Zone("keyhole", 270, 60)
    stations = [station(1, HOME, east), station(2, HOME, west), station(3, away(HOME, 90, 25), Zone("circle"))]
    (channel,) = Restrictions(restricting_zones(stations)).at(*away(HOME, 90, 30), 4, 50)
    assert [(reason.facility_id, reason.distance_km) for reason in channel.reasons] == [(3, 5), (1, 30)]


@pytest.mark.parametrize("status", ["inside_contour", "too_far"])
def test_some_zones_restrict_nothing(status):
    assert restricted(0, 1, zone=Zone(status, 350)) == []


def depth_km(point, each, circle_km, arc_km):
    """How far inside a zone the point is; negative outside. pyproj and shapely do the geometry."""
    (protection,) = each.protections
    azimuth_deg, _, length_m = GEOD.inv(protection.site.longitude, protection.site.latitude, point[1], point[0])
    off_axis = np.radians(azimuth_deg - (protection.zone.azimuth_deg or 0))
    flat = shapely.Point(length_m / 1000 * np.cos(off_axis), length_m / 1000 * np.sin(off_axis))
    shape = shapely.Point(0, 0).buffer(circle_km, 128)
    if arc_km:
        angles = np.radians(np.linspace(-30, 30, 200))
        shape |= shapely.Polygon([(0, 0), *zip(arc_km * np.cos(angles), arc_km * np.sin(angles), strict=True)])
    return shape.boundary.distance(flat) * (1 if shape.contains(flat) else -1)


REGIONS = st.sampled_from(
    [HOME, (18.2, -66.5), (71.2, -156.7), (51.9, 179.9), (52.1, -179.8), (-14.3, -170.7), (84, 10)]
)
ZONES = st.just(Zone("circle")) | st.builds(
    Zone,
    st.just("keyhole"),
    st.integers(0, 3599).map(lambda tenths: tenths / 10),
    st.sampled_from([2.001, 2.006, 8, 8.001, 8.006, 20, 80]) | st.integers(1, 80_000).map(lambda m: m / 1000),
)


@given(REGIONS, st.lists(ZONES, min_size=1, max_size=4), st.integers(0, 2**32))
def test_index_brute_force_and_polygons_agree_except_at_the_very_edge(region, zones, seed):
    chance = random.Random(seed)
    stations = [station(n, away(region, chance.uniform(0, 360), chance.uniform(0, 25)), z) for n, z in enumerate(zones)]
    index = Restrictions(restricting_zones(stations))
    features = json.loads(zones_geojson(zone_shapes(stations)))["features"]
    polygons = {
        (each["properties"]["facility_id"], each["properties"]["relation"]): shapely.geometry.shape(each["geometry"])
        for each in features
    }
    for polygon in polygons.values():
        assert polygon.is_valid
        for part in shapely.get_parts(polygon):
            assert part.exterior.is_ccw
            assert -180 <= part.bounds[0] < part.bounds[2] <= min(180, part.bounds[0] + 20)

    for _ in range(20):
        (near,) = chance.choice(stations).protections
        azimuth_deg = (near.zone.azimuth_deg or 0) + chance.choice([chance.uniform(0, 360), chance.gauss(30, 1)])
        distance_km = chance.choice([2, 8, 20, near.zone.arc_km or 8, chance.uniform(0, 90)]) + chance.gauss(0, 0.2)
        point = away((near.site.latitude, near.site.longitude), azimuth_deg, distance_km)
        eirp_w, uncertainty_m = chance.choice([(4, 50), (4, 50), (10, 0), (16, 300), (4, 20_000)])
        answer = index.at(*point, eirp_w, uncertainty_m)
        found = {(reason.facility_id, reason.relation) for channel in answer for reason in channel.reasons}
        for each in stations:
            arc_km = each.protections[0].zone.arc_km or 0
            same_km, adjacent_km = CIRCLES_KM[eirp_w]
            for relation, sizes_km in (("co_channel", (same_km, arc_km)), ("adjacent", (adjacent_km, min(arc_km, 20)))):
                inside_km = depth_km(point, each, *sizes_km) + max(0, uncertainty_m - 50) / 1000
                if abs(inside_km) > 0.002:
                    assert ((each.facility_id, relation) in found) == (inside_km > 0)
                if abs(inside_km) > POLYGON_EDGE_KM and (eirp_w, uncertainty_m) == (4, 50):
                    assert polygons[each.facility_id, relation].intersects(shapely.Point(point[::-1])) == (
                        inside_km > 0
                    )


def test_us_territory_takes_in_the_islands_and_leaves_out_the_neighbours():
    inside = {"Key West": (24.55, -81.78), "Utqiagvik": (71.29, -156.79), "Shemya": (52.72, 174.1)}
    inside |= {"Saipan": (15.2, 145.75), "Pago Pago": (-14.28, -170.7), "St Croix": (17.73, -64.75)}
    outside = {"Toronto": (43.65, -79.38), "Monterrey": (25.67, -100.31), "Whitehorse": (60.72, -135.05)}
    outside |= {"lost minus sign": (38.99, 78.91), "swapped": (-78.91, 38.99), "Null Island": (0, 0)}
    assert {name for name, place in (inside | outside).items() if in_us_territory(*place)} == inside.keys()
