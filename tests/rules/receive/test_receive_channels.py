"""The notice's rules for what a station receives."""

import pytest

from tests.helpers import codes, received, resolution_of, resolve
from tools.dump_builder import HOME, away
from tvws_rx.model import StationReference


@pytest.fixture
def dump(dump):
    return dump.translator("K20AA", cdbs_source="KAAA-TV")


def outcome(dump, **options):
    station = resolve(dump, **options)["K20AA"]
    return station.basis, received(station), codes(station)


def test_without_an_update_cdbs_applies(dump):
    assert outcome(dump) == ("cdbs", [(20, "KAAA-TV")], [])
    explanation = "No update is on file, so the CDBS source applies: KAAA-TV on channel 20."
    assert resolve(dump)["K20AA"].explanation == f"{explanation} Its transmitter site is from CDBS."


def test_with_neither_the_basis_is_none(dump):
    station = resolve(dump.translator("K21BB"))["K21BB"]
    assert (station.basis, station.protections, station.findings) == ("none", (), ())


@pytest.mark.parametrize("method", ["v", "t", "V", "T"])
def test_off_air_update_replaces_the_cdbs_source(dump, method):
    dump.update("K20AA", method, "KBBB")
    assert outcome(dump) == ("update", [(31, "KBBB")], [])
    station = resolve(dump)["K20AA"]
    assert station.replaced_source == StationReference(dump.ids["KAAA-TV"], "KAAA-TV", 20)
    assert station.protections[0].delivery_method == method.lower()


def test_off_air_update_never_protects_the_programme_origin(dump):
    dump.update("K20AA", "t", "KBBB", prog_orig_call_sign="KAAA-TV", prog_orig_channel=20)
    assert outcome(dump) == ("update", [(31, "KBBB")], [])


def test_microwave_on_a_tv_channel_protects_the_programme_origin(dump):
    dump.update("K20AA", "m", "KBBB", prog_orig_facid=None, prim_call_sign="KAAA-TV", prim_channel=20)
    assert outcome(dump) == ("update", [(31, "KBBB")], [])


@pytest.mark.parametrize("channel", [None, 0, 1, 37, 52, "n/a"])
def test_microwave_off_the_tv_channels_protects_nothing(dump, channel):
    assert outcome(dump.update("K20AA", "m", "KBBB", prog_orig_channel=channel)) == ("update", [], [])


@pytest.mark.parametrize("method", ["s", "S"])
def test_satellite_update_cancels_the_cdbs_source(dump, method):
    assert outcome(dump.update("K20AA", method, "KBBB")) == ("update", [], [])
    assert [each.protected for each in resolve(dump)["K20AA"].inputs] == [False]


def test_several_inputs_under_several_whtspace_ids_are_all_protected(dump):
    dump.update("K20AA", "v", "KBBB").update("K20AA", "s").update("K20AA", "v", "KAAA-TV", whtspace_id="other")
    assert outcome(dump) == ("update", [(20, "KAAA-TV"), (31, "KBBB")], [])
    assert resolve(dump)["K20AA"].whtspace_ids == ("WS900003", "other")


def test_history_tables_never_affect_protection(dump):
    assert outcome(dump.update("K20AA", "v", "KBBB", history=True)) == ("cdbs", [(20, "KAAA-TV")], [])


@pytest.mark.parametrize("word", ["deleted", "DELETE", "Deleted"])
def test_deleted_row_is_not_an_input_row(dump, word):
    assert outcome(dump.update("K20AA", "s", modification_type=word)) == ("cdbs", [(20, "KAAA-TV")], [])


def test_identical_rows_give_one_protection(dump):
    assert outcome(dump.update("K20AA", "v", "KBBB").update("K20AA", "v", "KBBB")) == ("update", [(31, "KBBB")], [])


@pytest.mark.parametrize("method", ["x", ""])
def test_unknown_method_is_ignored_and_cdbs_applies_if_no_row_is_left(dump, method):
    dump.update("K20AA", method, "KBBB")
    assert outcome(dump) == ("cdbs", [(20, "KAAA-TV")], ["unknown_delivery_method"])
    assert outcome(dump.update("K20AA", "s")) == ("update", [], ["unknown_delivery_method"])


@pytest.mark.parametrize("channel", [None, 0, 37, 69, "UHF"])
def test_invalid_channel_falls_back_to_the_sources_own(dump, channel):
    dump.update("K20AA", "v", "KBBB", prim_channel=channel)
    assert outcome(dump) == ("update", [(31, "KBBB")], ["invalid_channel"])


def test_invalid_channel_from_an_unknown_source_leaves_nothing_to_protect(dump):
    dump.update("K20AA", "v", prim_call_sign="KZZZ")
    assert outcome(dump) == ("update", [], ["invalid_channel", "unknown_source"])


@pytest.mark.parametrize("facility_id", [None, 0, 424242])
@pytest.mark.parametrize("call_sign", ["KAAA-TV", "kaaa", "KAAA-DT"])
def test_source_without_a_known_id_is_matched_by_call_sign(dump, facility_id, call_sign):
    dump.update("K20AA", "v", "KAAA-TV", prim_facility_id=facility_id, prim_call_sign=call_sign)
    assert outcome(dump) == ("update", [(20, "KAAA-TV")], [])


def test_update_with_no_channel_follows_a_source_that_is_moving(dump):
    dump.transmitter("KAAA-TV", away(HOME, 90, 100), channel=30, record=("P", "LIC"))
    dump.update("K20AA", "v", "KAAA-TV", prim_channel="")
    assert outcome(dump) == ("update", [(20, "KAAA-TV"), (30, "KAAA-TV")], ["invalid_channel"])


def test_call_sign_that_fits_two_stations_matches_neither(dump):
    dump.translator("KAAA-LD").update("K20AA", "v", prim_call_sign="KAAA", prim_channel=20)
    assert outcome(dump) == ("update", [(20, "KAAA")], ["unknown_source"])


def test_exact_call_sign_of_an_unlicensed_station_is_not_taken_for_its_namesake(dump):
    dump.translator("KAAA-LP", status="LICAN").update("K20AA", "v", prim_call_sign="KAAA-LP", prim_channel=30)
    assert outcome(dump) == ("update", [(30, "KAAA-LP")], ["source_not_licensed"])


def test_source_id_wins_over_its_call_sign(dump):
    dump.update("K20AA", "v", "KBBB", prim_call_sign="KAAA-TV")
    assert outcome(dump) == ("update", [(31, "KBBB")], ["call_sign_mismatch"])


def test_filed_channel_is_protected_when_the_source_is_unknown_or_unlicensed(dump):
    dump.station("DKCCC", 44, None, status="LICAN").update("K20AA", "v", prim_call_sign="KCCC", prim_channel=44)
    dump.update("K20AA", "v", prim_call_sign="KZZZ", prim_channel=9)
    assert outcome(dump) == ("update", [(9, "KZZZ"), (44, "DKCCC")], ["source_not_licensed", "unknown_source"])


def test_source_that_has_moved_keeps_the_filed_channel(dump):
    dump.update("K20AA", "v", "KBBB", prim_channel=45)
    assert outcome(dump) == ("update", [(45, "KBBB")], ["source_channel_changed"])


def test_setting_also_protects_a_moved_source_and_says_why(dump):
    dump.update("K20AA", "v", "KBBB", prim_channel=45)
    current, filed = resolve(dump, protect_moved_sources=True)["K20AA"].protections
    assert (current.channel, filed.channel, filed.reason) == (31, 45, None)
    assert "KBBB was filed on channel 45 and is now licensed on channel 31" in current.reason


def test_filing_a_sources_fill_in_channel_is_no_move(dump):
    dump.transmitter("KBBB", away(HOME, 180, 30), channel=45, service="LD").update(
        "K20AA", "v", "KBBB", prim_channel=45
    )
    assert outcome(dump) == ("update", [(45, "KBBB")], [])
    assert resolve(dump)["K20AA"].protections[0].zone.azimuth_deg == 180


def test_cdbs_channel_is_the_transmitters_unless_they_are_on_several_or_none(dump):
    dump.station("KONE", 10, None).transmitter("KONE", HOME, channel=11)
    dump.station("KTWO", 12).transmitter("KTWO", HOME, channel=40, service="LD").station("KNIL", 14, None)
    for source in ("KONE", "KTWO", "KNIL"):
        dump.translator(f"{source}-LD", cdbs_source=source)
    stations = resolve(dump)
    assert [received(stations[f"{each}-LD"])[0][0] for each in ("KONE", "KTWO", "KNIL")] == [11, 12, 14]


@pytest.mark.parametrize(
    ("source", "code"),
    [
        (424242, "unknown_source"),
        ("KOLD", "source_not_licensed"),
        ("KFMX", "source_not_licensed"),
        ("K21BB", "self_source"),
        ("K55AA", "invalid_channel"),
    ],
)
def test_unusable_cdbs_source_protects_nothing(dump, source, code):
    dump.station("KOLD", status="LICAN").station("KFMX", 250, service="FM").translator("K55AA")
    station = resolve(dump.translator("K21BB", cdbs_source=source))["K21BB"]
    assert (station.basis, station.protections, codes(station)) == ("cdbs", (), [code])


def test_update_for_no_covered_station_is_an_orphan(dump, tmp_path):
    dump.update("KBBB", "v", "KAAA-TV").update("K20AA", "s", whtspace_id="lost").rows["ws_translator_data"].pop()
    findings = resolution_of(dump.write(tmp_path)).findings
    assert [(each.code, each.call_sign) for each in findings] == [("orphan_update", "KBBB"), ("orphan_update", None)]


def test_source_with_a_pending_licence_on_another_channel_is_protected_on_both(dump):
    dump.transmitter("KAAA-TV", away(HOME, 180, 50), channel=14, record=("P", "LIC"))
    pending, licensed = resolve(dump)["K20AA"].protections
    assert [(each.channel, each.zone.azimuth_deg) for each in (pending, licensed)] == [(14, 180), (20, 90)]
    assert (licensed.reason, "licence pending" in pending.reason) == (None, True)


def test_station_with_no_zone_is_told_what_its_operator_can_do():
    stations = resolve("sample", certified="none")
    for call_sign in ("Q23AB-D", "Q24AC-D", "Q28AF", "Q29AG-D", "Q30AH-D", "Q11BE-D"):
        assert "file an update with the FCC, or give it in a sites file" in stations[call_sign].explanation
    assert "--waivers" in stations["Q24AC-D"].explanation
    assert "sites file" not in stations["Q22AA-D"].explanation
