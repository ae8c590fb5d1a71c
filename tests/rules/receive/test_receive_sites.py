"""The notice's rules for where a station receives."""

import pytest

from tests.helpers import codes, resolve
from tools.dump_builder import COORDINATES, HOME, away, nad83

NEARBY = away(HOME, 45, 6)


@pytest.fixture
def dump(dump):
    """Two good receive sites show the reader where the coordinates are."""
    for call_sign in ("K30AA", "K31AA"):
        dump.translator(call_sign).update(call_sign, "v", "KBBB", receive_at=away(HOME, len(dump.ids), 4))
    return dump.translator("K20AA")


def sites(dump, **columns):
    station = resolve(dump.update("K20AA", "v", "KBBB", **columns))["K20AA"]
    return [(each.site.kind, (each.site.latitude, each.site.longitude)) for each in station.protections], codes(station)


def at(kind, place):
    return kind, pytest.approx(nad83(place), abs=2e-6)


def test_receive_coordinates_give_the_site_in_nad83(dump):
    assert sites(dump, receive_at=NEARBY) == ([at("receive", NEARBY)], [])
    assert abs(nad83(NEARBY)[1] - NEARBY[1]) > 0.0005


def test_each_input_has_its_own_site(dump):
    dump.update("K20AA", "v", "KAAA-TV", receive_at=NEARBY)
    assert sites(dump) == ([at("receive", NEARBY), at("transmitter", HOME)], [])


def test_all_zeros_means_blank(dump):
    zeros = dict(zip(COORDINATES, [0, 0, "0.000000", "N", 0, 0, "0.0", "W"], strict=True))
    assert sites(dump, **zeros) == ([at("transmitter", HOME)], [])


@pytest.mark.parametrize("island", [(13.45, 144.75), (-14.3, -170.7)])
def test_blank_hemisphere_is_the_transmitters(dump, island):
    place = away(island, 10, 2)
    dump.translator("K22GU", island).update("K22GU", "v", "KBBB", receive_at=place, rx_lat_dir="", rx_lon_dir="")
    (protection,) = resolve(dump)["K22GU"].protections
    assert (protection.site.kind, (protection.site.latitude, protection.site.longitude)) == at("receive", place)


@pytest.mark.parametrize(
    "columns",
    [
        {"rx_lat_sec": ""},
        {"rx_lon_deg": "", "rx_lon_min": "", "rx_lon_sec": ""},
        {"rx_lon_deg": 0, "rx_lon_min": 0, "rx_lon_sec": 0},
        {"rx_lat_min": 60},
        {"rx_lat_deg": 91},
        {"rx_lon_sec": "nan"},
        {"rx_lat_dir": "E"},
        dict.fromkeys(COORDINATES, ""),
    ],
)
def test_bad_or_missing_coordinates_fall_back_to_the_transmitter(dump, columns):
    assert sites(dump, receive_at=NEARBY, **columns) == ([at("transmitter", HOME)], ["bad_receive_site"])


@pytest.mark.parametrize(("apart_km", "conflict"), [(0.045, False), (0.055, True)])
def test_collocated_but_over_50_m_away_protects_both(dump, apart_km, conflict):
    place = away(HOME, 0, apart_km)
    expected = [at("receive", place)] + conflict * [at("transmitter", HOME)], conflict * ["site_conflict"]
    assert sites(dump, receive_at=place, collocated_rec_ant="YES") == expected


@pytest.mark.parametrize(("apart_km", "distant"), [(49.9, False), (50.1, True)])
def test_over_50_km_away_protects_both(dump, apart_km, distant):
    place = away(HOME, 200, apart_km)
    expected = [at("receive", place)] + distant * [at("transmitter", HOME)], distant * ["distant_receive_site"]
    assert sites(dump, receive_at=place) == expected
