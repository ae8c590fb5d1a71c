"""LMS and CDBS as one picture."""

import pytest

import tvws_rx
from tests.deployment import zipped
from tests.helpers import codes, received, resolution_of, resolve, write_both, written
from tools.dump_builder import HOME, away, nad83
from tools.lms_rewrite import add_application, lms_tables
from tvws_rx import InputError

SOURCE, OTHER, TRANSLATOR = range(3)


@pytest.fixture
def dump(dump):
    return dump.translator("K20AA", cdbs_source="KAAA-TV")


@pytest.fixture
def lms(dump):
    """The same stations, but with no source."""
    tables = lms_tables(dump.rows["facility"], dump.rows["tv_eng_data"])
    tables["facility"][TRANSLATOR]["primary_station"] = ""
    return tables


@pytest.fixture
def both(dump, lms, tmp_path):
    return lambda: write_both(dump, lms, tmp_path)


def outcome(folder):
    (station,) = resolve(folder).values()
    return station.basis, received(station), codes(station)


def test_cdbs_gives_the_source_and_lms_its_channel_and_call_sign(lms, both):
    lms["facility"][SOURCE] |= {"callsign": "KNEW", "channel": "14"}
    lms["application_facility"][SOURCE]["afac_channel"] = "14"
    assert outcome(both()) == ("cdbs", [(14, "KNEW")], [])
    assert resolve(both())["K20AA"].explanation == (
        "No update is on file, LMS names no source, so the CDBS source applies: KNEW on channel 14. "
        "Its transmitter site is from LMS."
    )


@pytest.mark.parametrize(
    ("named", "expected"),
    [
        ("900001", ("lms", [(20, "KAAA-TV")], [])),
        ("KAAA", ("lms", [(20, "KAAA-TV")], [])),
        ("900002", ("lms", [(31, "KBBB")], ["source_conflict"])),
        ("424242", ("cdbs", [(20, "KAAA-TV")], ["unknown_source"])),
        ("900003", ("cdbs", [(20, "KAAA-TV")], ["self_source"])),
    ],
)
def test_lms_source_wins_unless_it_is_unusable(lms, both, named, expected):
    lms["facility"][TRANSLATOR]["primary_station"] = named
    assert outcome(both()) == expected


def test_update_wins_over_both_and_says_which_it_replaces(dump, both):
    dump.update("K20AA", "v", "KBBB")
    assert outcome(both()) == ("update", [(31, "KBBB")], [])
    assert "replaces the CDBS source, KAAA-TV" in resolve(both())["K20AA"].explanation


@pytest.mark.parametrize(
    "lapse", [lambda rows: rows.pop(SOURCE), lambda rows: rows[SOURCE].update(facility_status="LICAN")]
)
def test_cdbs_source_that_has_lost_its_licence_says_so(lms, both, lapse):
    lapse(lms["facility"])
    assert outcome(both()) == ("cdbs", [], ["source_not_licensed"])
    assert "the CDBS source, KAAA-TV, is no longer licensed" in resolve(both())["K20AA"].explanation


def test_cdbs_never_brings_a_station_back(dump, lms, both):
    dump.translator("K30BB", cdbs_source="KBBB")
    lms["facility"][TRANSLATOR]["facility_status"] = "CPOFF"
    del lms["app_location"][TRANSLATOR]
    assert resolve(both()) == {}


def test_site_that_lms_lacks_is_that_of_the_cdbs_licence_in_nad83(lms, both):
    del lms["app_location"][TRANSLATOR]
    station = resolve(both())["K20AA"]
    assert (station.transmitter_sites[0].latitude, station.transmitter_sites[0].longitude) == pytest.approx(nad83(HOME))
    assert (codes(station), station.explanation[-34:]) == (["site_from_cdbs"], "Its transmitter site is from CDBS.")


def test_pending_licence_does_not_hide_the_licensed_site_and_channel_that_lms_lacks(lms, both):
    del lms["app_location"][SOURCE]
    add_application(lms, "pending", "licence900001", "30", [(46.5, -110.5)], "900001", current_status_code="PEN")
    assert outcome(both()) == ("cdbs", [(20, "KAAA-TV"), (30, "KAAA-TV")], ["site_from_cdbs"])


@pytest.mark.parametrize(("channel", "status"), [(20, "keyhole"), (14, "assumed")])
def test_sources_cdbs_site_keeps_its_contour_only_on_its_old_channel(dump, lms, both, channel, status):
    dump.contour(100_001, nad83(away(HOME, 90, 100)), [60] * 360)
    del lms["app_location"][SOURCE]
    lms["facility"][SOURCE]["channel"] = str(channel)
    station = resolve(both())["K20AA"]
    assert (received(station), codes(station)) == ([(channel, "KAAA-TV")], ["site_from_cdbs"])
    assert (station.protections[0].zone.status, station.protections[0].zone.azimuth_deg) == (status, 90)


def test_contour_with_no_lms_id_joins_through_the_same_licence_in_cdbs(dump, both):
    dump.contour(100_001, nad83(away(HOME, 90, 100)), [60] * 360).rows["TV_service_contour_current"][1][2] = ""
    assert resolve(both())["K20AA"].protections[0].zone.status == "keyhole"


def test_licences_own_contour_comes_before_that_of_its_cdbs_twin(dump, both):
    tower = nad83(away(HOME, 90, 100))
    dump.contour(100_001, tower, [80] * 360).contour(100_001, away(tower, 0, 0.1), [30] * 360)
    twin, own = dump.rows["TV_service_contour_current"][1:]
    twin[2], own[0] = "", "0"
    assert resolve(both())["K20AA"].protections[0].zone.arc_km == pytest.approx(70, abs=0.1)


def test_former_call_signs_come_from_cdbs_and_updates_and_still_name_a_source(dump, lms, both):
    lms["facility"][TRANSLATOR]["callsign"], lms["facility"][OTHER]["callsign"] = "K30ZZ-D", "KNEW"
    dump.update("K20AA", "v", "KBBB", prim_facility_id=None).rows["ws_translator_data"][0][4] = "k45xx"
    station = resolve(both())["K30ZZ-D"]
    assert (station.former_call_signs, received(station)) == (("K20AA", "K45XX"), [(31, "KNEW")])


@pytest.mark.parametrize(
    ("filed", "source"), [("KBBB", "KBBB-LD"), ("KBBB-LD", "KBBB-LD"), ("KBBB-LP", "KNEW"), ("KBBB-CA", "KBBB-LD")]
)
def test_call_sign_that_passed_to_another_station_means_the_old_one_only_with_its_old_suffix(
    dump, lms, both, tmp_path, filed, source
):
    dump.rows["facility"][OTHER][5] = "KBBB-LP"
    lms["facility"][OTHER] |= {"callsign": "KNEW", "service_code": "LPD"}
    lms["facility"][SOURCE] |= {"callsign": "KBBB-LD", "service_code": "LPD"}
    dump.update("K20AA", "v", prim_call_sign=filed, prim_channel=31).update("KBBB", "v", "KAAA-TV")
    dump.rows["ws_translator_data"][1][4] = "KBBB-LP"
    answers = tvws_rx.load(written(both(), tmp_path / ".out"))
    assert (received(answers.station("K20AA"))[-1], answers.station(filed).call_sign) == ((31, source), source)
    assert "K20AA" in [each.call_sign for each in answers.receivers(filed)]


@pytest.mark.parametrize(
    ("filed", "stations", "channels"),
    [(45, "lms", [31, 45]), (35, "lms", [31, 35]), (31, "lms", [31]), (45, "cdbs", [45])],
)
def test_with_todays_stations_a_source_that_has_moved_is_protected_on_both_channels(
    dump, both, filed, stations, channels
):
    dump.update("K20AA", "v", "KBBB", prim_channel=filed)
    protections = resolve(both(), stations=stations)["K20AA"].protections
    assert [each.channel for each in protections] == channels
    assert all("is now licensed on channel 31" in each.reason for each in protections[:-1])


def test_cdbs_facility_table_alone_fills_in_from_any_depth(both, tmp_path):
    folder = both()
    for path in (folder / "lms").iterdir():
        path.rename(folder / path.name)
    (folder / "cdbs/tv_eng_data.zip").unlink()
    assert outcome(folder) == ("cdbs", [(20, "KAAA-TV")], [])


@pytest.mark.parametrize(("table", "sources"), [("facility", []), ("tv_eng_data", [(20, "KAAA-TV")])])
@pytest.mark.parametrize("content", [b"<html>Moved</html>", zipped("table.dat", "a|b|c|d|^|\n")])
def test_unreadable_cdbs_is_a_warning_and_never_stops_the_run(both, table, sources, content):
    folder = both()
    (folder / f"cdbs/{table}.zip").write_bytes(content)
    resolution = resolution_of(folder)
    assert (resolution.database, received(resolution.stations[0])) == ("lms", sources)
    assert resolution.warnings[0].startswith(f"cdbs/{table}.zip")


def test_incomplete_lms_gives_way_to_cdbs_with_a_warning_unless_lms_is_asked_for(both):
    folder = both()
    (folder / "lms/app_location.zip").unlink()
    resolution = resolution_of(folder)
    assert resolution.database == "cdbs"
    assert "CDBS, which is frozen. app_location.zip is missing" in resolution.warnings[0]
    with pytest.raises(InputError, match=r"app_location\.zip is missing"):
        resolve(folder, stations="lms")


@pytest.mark.parametrize(
    ("filed", "source_is_now", "other_is_now", "expected"),
    [
        ("KAAA-DT", "KNEW", "KAAA-LD", ("cdbs", 20)),
        ("KAAA-TV", "KNEW", "KAAA-TV", ("cdbs", 20)),
        ("KBBB-TV", "KAAA-TV", "KBBB", ("cdbs", 20)),
        ("KAAA", "KAAA-TV", "KBBB", ("lms", 20)),
        ("KBBB", "KAAA-TV", "KBBB", ("lms", 31)),
    ],
)
def test_old_or_inexact_call_sign_in_lms_yields_to_the_id_in_cdbs(
    lms, both, filed, source_is_now, other_is_now, expected
):
    lms["facility"][TRANSLATOR]["primary_station"] = filed
    lms["facility"][SOURCE]["callsign"], lms["facility"][OTHER]["callsign"] = source_is_now, other_is_now
    station = resolve(both())["K20AA"]
    assert (station.basis, station.protections[0].channel) == expected
