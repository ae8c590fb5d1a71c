"""The certified database's receive sites, as a witness and as a fill-in."""

import json
import zipfile

import pytest

from tests.helpers import codes, read_csv, received, run, written
from tools.dump_builder import HOME, away, nad83
from tvws_rx.model import Zone

SITE, SOURCE, OTHER_SOURCE = nad83(HOME), nad83(away(HOME, 90, 100)), nad83(away(HOME, 0, 120))


def site_named(resolution, name):
    return next(each for each in resolution.sites if each.name == name)


@pytest.mark.parametrize(
    ("channel", "apart_km", "expected"), [(20, 0.99, [True]), (20, 1.01, [False, True]), (21, 0, [False, True])]
)
def test_row_agrees_if_it_has_the_channel_and_a_site_within_1_km_and_otherwise_fills_in(
    dump, lists, resolved, channel, apart_km, expected
):
    dump.translator("K20AA", cdbs_source="KAAA-TV")
    lists.receive_site("K20AA", away(SITE, 0, apart_km), channel, "KAAA-TV", SOURCE)
    (station,) = resolved().stations
    assert [each.certified for each in station.protections] == expected
    assert [each.reason is None for each in station.protections] == [True, False][: len(expected)]
    assert ("ask its administrator" in station.explanation) == (False in expected)
    assert [each.certified for each in resolved(certified="none").stations[0].protections] == [None]


@pytest.mark.parametrize(("source_km", "status", "arc_km"), [(200, "keyhole", 80), (20, "circle", None)])
@pytest.mark.parametrize("on_record", ["KSRC", None])
def test_listed_site_always_restricts(dump, lists, resolved, source_km, status, arc_km, on_record):
    dump.station("KSRC", 9, away(HOME, 180, source_km), contour_km=60).translator("K20AA", cdbs_source=on_record)
    lists.receive_site("K20AA", SITE, 9, "KSRC", nad83(away(HOME, 180, source_km)))
    (station,) = resolved().stations
    assert [each.zone for each in station.protections] == [Zone(status, 180, arc_km, "published")]
    assert station.basis == ("cdbs" if on_record else "certified")


def test_row_removes_nothing_and_a_repeated_row_is_added_once(dump, lists, resolved):
    dump.translator("K20AA", cdbs_source="KAAA-TV").update("K20AA", "v", "KAAA-TV")
    lists.receive_site("k20aa", SITE, 31, "KBBB", OTHER_SOURCE).receive_site("K20AA", SITE, 31, "KBBB", OTHER_SOURCE)
    (station,) = resolved().stations
    assert (station.basis, received(station)) == ("update", [(20, "KAAA-TV"), (31, "KBBB")])


def test_stations_on_one_tower_each_get_their_own_but_an_unknown_call_sign_doubles_nothing(dump, lists, resolved):
    dump.translator("K20AA", cdbs_source="KAAA-TV").translator("K21BB")
    lists.receive_site("K21BB", SITE, 20, "KAAA-TV", SOURCE).receive_site("K35NEW-D", SITE, 20, "KAAA-TV", SOURCE)
    resolution = resolved()
    assert [received(each) for each in resolution.stations] == [[(20, "KAAA-TV")]] * 2
    assert "K35NEW-D" not in [each.name for each in resolution.sites]


@pytest.mark.parametrize("name", ["KBBB", "K20AA-D"], ids=["full-power", "a distant namesake"])
def test_row_of_no_covered_station_is_a_site_of_its_own(dump, lists, resolved, name):
    dump.translator("K20AA")
    lists.receive_site(name, OTHER_SOURCE, 20, "KAAA-TV", SOURCE)
    resolution = resolved()
    site = site_named(resolution, name)
    assert (site.origin, received(site), received(resolution.stations[0])) == ("certified", [(20, "KAAA-TV")], [])


@pytest.mark.parametrize(("source", "facility_id"), [("KNEW", None), ("KAAA-LD", None), ("KAAA-TV", 900001)])
def test_source_that_is_unknown_or_elsewhere_is_aimed_at_by_the_rows_coordinates(
    dump, lists, resolved, source, facility_id
):
    dump.translator("K20AA")
    lists.receive_site("K20AA", SITE, 9, source, away(SITE, 225, 400))
    (protection,) = resolved().stations[0].protections
    assert (protection.zone, protection.source.facility_id) == (Zone("assumed", 225, 80), facility_id)


def test_row_that_agrees_but_names_a_source_elsewhere_is_a_finding(dump, lists, resolved):
    dump.translator("K20AA", cdbs_source="KAAA-TV")
    lists.receive_site("K20AA", SITE, 20, "KBBB", OTHER_SOURCE)
    assert codes(resolved().stations[0]) == ["certified_source_differs"]


def test_headend_keeps_the_80_km_test_unless_it_has_a_waiver(dump, lists, resolved):
    dump.station("KSRC", 9, away(HOME, 180, 200), contour_km=60)
    lists.headend("120101ABCD0000001", SITE, 9, "ksrc").headend("N/A", (46.1, -110), 9, "KSRC", company="FCC Waiver")
    sites = {each.name: each.protections[0].zone.status for each in resolved().sites if each.name != "WFAR"}
    assert sites == {"120101ABCD0000001": "too_far", "Headend at 46.1000 -110.0000": "keyhole"}


@pytest.mark.parametrize(("missed", "warns"), [(3, False), (4, True)])
def test_over_15_percent_of_translator_rows_not_found_is_a_warning(dump, lists, resolved, missed, warns):
    for number in range(20):
        place = away(HOME, 180, 3 * number)
        dump.translator(f"K{number:02}AA", place, "KAAA-TV" if number >= missed else None)
        lists.receive_site(f"K{number:02}AA", nad83(place), 20, "KAAA-TV", SOURCE)
    lists.receive_site("KBBB", OTHER_SOURCE, 20, "KAAA-TV", SOURCE)
    resolution = resolved()
    check, agreement = resolution.checks["certified_rows_not_found"], resolution.agreement
    assert (check.count, check.total, agreement.zones_listed, agreement.zones) == (missed, 20, *[20 - missed] * 2)
    assert any("updates were not read" in each for each in resolution.warnings) == warns


def test_command_and_artifacts_say_what_is_certified(sample_out):
    rows = {row["call_sign"]: row["certified"] for row in read_csv(sample_out / "protections.csv")}
    assert [rows[each] for each in ("Q22AA-D", "Q30AH-D", "Q26AE-D")] == ["true", "true", "false"]
    printed = run("station", "Q26AE-D", "--data", sample_out).stdout
    assert ("contour)  no\n" in printed, "only that database stops real radios" in printed) == (True, True)


def test_text_from_a_list_stays_text(lists, folder, tmp_path):
    lists.receive_site("=CMD()<B>", SITE, 9, "@SUM(1)", SOURCE)
    out = written(folder(), tmp_path / "out")
    assert "=CMD()<B>" in [each["name"] for each in json.loads((out / "sites.json").read_text())["sites"]]
    assert b"<B>" not in zipfile.ZipFile(out / "zones.kmz").read("doc.kml")


@pytest.mark.parametrize(
    ("contour_km", "zone"), [(None, Zone("assumed", 90, 40)), (60, Zone("circle", 90, None, "published"))]
)
def test_row_never_turns_a_zone_toward_another_of_the_sources_transmitters(dump, lists, resolved, contour_km, zone):
    near = away(HOME, 90, 40)
    dump.station("KSRC", 9, near, contour_km=contour_km).transmitter("KSRC", away(HOME, 0, 200), contour_km=50)
    dump.translator("K20AA", cdbs_source="KSRC")
    lists.receive_site("K20AA", SITE, 9, "KSRC", nad83(near))
    (found,) = [each.zone for each in resolved().stations[0].protections]
    assert (found.status, found.azimuth_deg, found.contour) == (zone.status, zone.azimuth_deg, zone.contour)


def test_station_with_no_zone_is_told_that_it_has_no_row_unless_it_needs_none(dump, folder, tmp_path):
    dump.station("KSRC", 9, away(HOME, 180, 20), contour_km=60).translator("K20AA").translator(
        "K21BB", cdbs_source="KSRC"
    )
    out, unlisted = written(folder(), tmp_path / "out"), written(folder(), tmp_path / "none", "--certified", "none")
    bare, inside = (run("station", each, "--data", out).stdout for each in ("K20AA", "K21BB"))
    assert ("lists no receive site" in bare, "lists no receive site" in inside, "not needed" in inside) == (
        True,
        False,
        True,
    )
    assert "lists no receive site" not in run("station", "K20AA", "--data", unlisted).stdout


def test_command_says_that_a_zone_was_not_checked_if_no_list_was_read(dump, tmp_path):
    out = written(dump.translator("K20AA", cdbs_source="KAAA-TV").write(tmp_path / "dump"), tmp_path / "out")
    assert "not checked" in run("station", "K20AA", "--data", out).stdout
