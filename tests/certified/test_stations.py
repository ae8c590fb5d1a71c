"""fcc_tv_station as today's stations."""

import pytest

from tests.helpers import received, resolution_of, resolve, translators, write_both
from tools.dump_builder import HOME, away, nad83
from tools.lms_rewrite import lms_tables
from tools.terrain_builder import write_terrain
from tvws_rx import InputError

SITE, SOURCE = nad83(HOME), nad83(away(HOME, 90, 100))


@pytest.fixture(autouse=True)
def stations(dump, lists):
    """Since CDBS froze, the source has moved from 20 to 17, and the translator has a new call sign."""
    dump.translator("K20AA", cdbs_source="KAAA-TV")
    lists.station("KAAA-TV", 17, SOURCE, 900001).station("K30ZZ-D", 30, SITE, 900003, service_type="LPD")


def test_list_merges_with_cdbs_by_facility_id(resolved):
    resolution = resolved()
    (station,) = resolution.stations
    assert (resolution.database, station.basis, station.former_call_signs) == ("certified", "cdbs", ("K20AA",))
    assert (received(station), received(resolved(stations="cdbs").stations[0])) == (
        [(17, "KAAA-TV")],
        [(20, "KAAA-TV")],
    )


def test_update_is_protected_on_its_filed_channel_and_on_its_sources_present_one(dump, resolved):
    dump.update("K20AA", "v", "KAAA-TV")
    assert received(resolved().stations[0]) == [(17, "KAAA-TV"), (20, "KAAA-TV")]


def test_lms_comes_before_the_list_unless_the_list_is_asked_for(dump, lists, tmp_path):
    folder = lists.filled().write(
        write_both(dump, lms_tables(dump.rows["facility"], dump.rows["tv_eng_data"]), tmp_path)
    )
    assert [resolution_of(folder, stations=each).database for each in ("auto", "certified")] == ["lms", "certified"]
    with pytest.raises(InputError, match=r"fcc_tv_station\.csv is missing.*--certified"):
        resolution_of(folder, stations="certified", certified="none")


def test_lists_alone_are_a_whole_dump(lists, tmp_path):
    lists.receive_site("K30ZZ-D", SITE, 17, "KAAA-TV", SOURCE)
    resolution = resolution_of(lists.filled().write(tmp_path))
    (station,) = resolution.stations
    assert (station.basis, received(station), resolution.agreement) == ("certified", [(17, "KAAA-TV")], None)
    assert ["no ws_* tables" in resolution.warnings[0], "carry no dates" in resolution.warnings[1]] == [True, True]


def test_foreign_id_is_never_a_us_stations_and_a_replacement_translator_is_not_covered(lists, resolved):
    lists.station("CAAA", 5, (50, -110), 900001, country_code="CAN").station(
        "XAAA", 6, (31, -110), 0, country_code="MEX"
    )
    lists.station("KAAA-TV", 9, SITE, 900001, service_type="DRT")
    assert [received(each) for each in resolved().stations] == [[(17, "KAAA-TV")]]


def test_pattern_may_be_in_any_order_and_a_blank_one_is_round(lists, folder, tmp_path):
    terrain = write_terrain(tmp_path / "terrain", [SOURCE], lambda *_: 1200)

    def arc_km(rotation_deg, pattern):
        lists.rows["fcc_tv_station"][0][-2:] = rotation_deg, pattern
        return resolve(folder(), terrain=terrain)["K30ZZ-D"].protections[0].zone.arc_km

    beam = "180:0.1,-0.03:1,60:0.1,300:0.1,10:1"
    assert arc_km(250, "") == arc_km("", "") == pytest.approx(arc_km(268, beam), abs=0.01)
    assert arc_km(90, beam) > arc_km("", "") + 15


def test_list_with_far_fewer_stations_than_cdbs_is_cut_short(lists, tmp_path):
    resolution = resolution_of(lists.filled().write(translators(110).write(tmp_path)))
    assert (resolution.database, "fcc_tv_station has 2 US stations" in resolution.warnings[0]) == ("cdbs", True)


def test_unreadable_cdbs_does_not_stop_a_run_on_the_list(folder):
    dump = folder()
    (dump / "tv_eng_data.zip").write_bytes(b"junk")
    resolution = resolution_of(dump)
    assert (resolution.database, resolution.warnings[0].startswith("tv_eng_data.zip")) == ("certified", True)


def test_transmitter_that_only_the_list_has_closes_its_channel_whichever_stations_are_used(folder, tmp_path):
    terrain = write_terrain(tmp_path / "terrain", [SOURCE], lambda *_: 1200)
    incumbents = resolution_of(folder(), stations="cdbs", terrain=str(terrain)).incumbents
    assert sorted(each.channel for each in incumbents.transmitters if each.call_sign == "KAAA-TV") == [17, 20]
