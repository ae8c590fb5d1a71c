"""LMS as the station database."""

import shutil

import pytest

from tests.helpers import received, resolution_of, resolve, row_findings, write_both
from tools.dump_builder import HOME, DumpBuilder, away, nad83
from tools.lms_rewrite import add_application, lms_tables, real_headers, rewrite, write_lms
from tvws_rx import InputError

ELSEWHERE = (46.5, -110.5)


@pytest.fixture
def translator(tables, tmp_path):
    return lambda: resolve(write_lms(tables, tmp_path), updates="none")["K20AA"]


def site_of(station):
    (protection,) = station.protections
    return pytest.approx((protection.site.latitude, protection.site.longitude), abs=2e-6)


def test_real_rows_give_krem_as_a_source(data, tmp_path):
    folder = shutil.copytree(data / "real/lms", tmp_path / "lms", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    header = real_headers(folder)["facility"]
    row = {"callsign": "K20AA", "facility_id": "1", "facility_status": "LICEN", "service_code": "LPT"}
    with (folder / "facility.dat").open("a") as facility:
        facility.write("\n" + "|".join((row | {"primary_station": "KREM"}).get(name, "") for name in header) + "|^|\n")
    station = resolve(folder, updates="none")["K20AA"]
    (protection,) = station.protections
    assert (station.basis, received(station)) == ("lms", [(20, "KREM")])
    assert (protection.source.latitude, protection.source.longitude) == (47.594722, -117.299167)
    (transmitter,) = resolution_of_krem(folder)
    antenna = transmitter.antenna
    assert (antenna.erp_kw, antenna.above_sea_m, antenna.directional) == ("810", "1375.1", True)


def resolution_of_krem(folder):
    for table in ("ws_translator_data", "ws_translator_input_channels"):
        (folder / f"{table}.dat").touch()
    return resolution_of(folder).transmitters[34868]


def test_lms_is_detected_and_its_coordinates_are_not_shifted(translator):
    station = translator()
    assert (station.basis, station.service, received(station)) == ("lms", "LPD", [(20, "KAAA-TV")])
    assert site_of(station) == nad83(HOME)
    assert (
        station.explanation
        == "No update is on file, so the LMS source applies: KAAA-TV on channel 20. Its transmitter site is from LMS."
    )


def test_updates_apply_on_top_from_nad27_and_contours_join_by_filing(tmp_path):
    place = away(HOME, 0, 5)
    dump = DumpBuilder().station("KSRC", 20, away(HOME, 0, 100), contour_km=60).translator("K20AA")
    rewrite(dump.update("K20AA", "v", "KSRC", receive_at=place).write(tmp_path / "cdbs"), tmp_path / "lms")
    station = resolve(tmp_path / "lms")["K20AA"]
    assert (station.basis, site_of(station)) == ("update", nad83(place))
    assert station.protections[0].zone.arc_km == pytest.approx(35, abs=0.01)


def test_source_may_be_a_call_sign_and_the_filing_comes_first(tables, translator):
    tables["facility"][2]["primary_station"] = "kbbb"
    assert received(translator()) == [(31, "KBBB")]
    tables["application_facility"][2]["afac_primary_station_facility_id"] = "900001"
    assert received(translator()) == [(20, "KAAA-TV")]


@pytest.mark.parametrize(
    ("places", "version"),
    [
        ([ELSEWHERE], {"auth_type_code": "C"}),
        ([ELSEWHERE], {"current_status_code": "DIS"}),
        ([], {}),
        ([ELSEWHERE], {"active_ind": "N"}),
        ([ELSEWHERE], {"service_code": "DTX"}),
        ([ELSEWHERE], {"current_status_code": "PEN", "active_ind": "N"}),
    ],
    ids=["permit", "dismissed", "renewal with no location", "archived", "auxiliary", "archived application"],
)
def test_licence_is_used_where_the_latest_filing_is_not_one(tables, translator, places, version):
    facility = tables["facility"][2]
    facility["latest_filing_version_id"] = "latest"
    add_application(tables, "latest", facility["license_filing_id"], "35", places, status_date="2025-01-01", **version)
    add_application(tables, "zzz-older", facility["license_filing_id"], "9", [ELSEWHERE], status_date="2001-01-01")
    assert (site_of(translator()), translator().channel) == (nad83(HOME), 20)


def test_licensed_station_with_no_licence_on_file_uses_its_latest_filing_and_says_so(tables, tmp_path):
    tables["license_filing_version"][2]["auth_type_code"] = "C"
    DumpBuilder().write(tmp_path)
    resolution = resolution_of(write_lms(tables, tmp_path))
    assert (site_of(resolution.stations[0]), row_findings(resolution)) == (
        nad83(HOME),
        [("licence_not_found", "facility", 4)],
    )


@pytest.mark.parametrize("flag", [{"aloc_dts_reference_location_ind": "Y"}, {"aloc_active_ind": "N"}])
def test_reference_points_and_inactive_locations_are_no_transmitters(tables, translator, flag):
    tables["app_location"].append(tables["app_location"][2] | {"aloc_lat_deg": "47"} | flag)
    assert site_of(translator()) == nad83(HOME)


def test_added_and_reordered_columns_and_duplicated_rows_change_nothing(tables, translator):
    before = translator()
    for name, records in tables.items():
        tables[name] = [dict(reversed([*record.items(), ("new_column", "x")])) for record in records * 2]
    assert translator() == before


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("facility", "facility_status"),
        ("facility", "service_code"),
        ("license_filing_version", "auth_type_code"),
        ("application_facility", "afac_channel"),
        ("app_location", "aloc_lat_mm"),
    ],
)
def test_missing_column_is_refused_by_table_and_column(tables, translator, table, column):
    del tables[table][0][column]
    with pytest.raises(InputError, match=f"{table} has no column {column}"):
        translator()


def test_with_both_databases_at_hand_lms_is_the_default(dump, tables, tmp_path):
    dump.write(tmp_path / "cdbs")
    write_lms(tables, tmp_path / "lms")
    assert [resolve(tmp_path, stations=each)["K20AA"].basis for each in (None, "auto", "lms", "cdbs")] == [
        "lms",
        "lms",
        "lms",
        "cdbs",
    ]
    with pytest.raises(InputError, match="looks like the facility table of CDBS, not LMS"):
        resolve(tmp_path / "cdbs", stations="lms")


def test_source_may_come_from_a_renewal(tables, translator):
    tables["facility"][2] |= {"latest_filing_version_id": "renewal", "primary_station": ""}
    add_application(tables, "renewal", tables["facility"][2]["license_filing_id"], "20", [])
    tables["application_facility"][-1]["afac_primary_station_facility_id"] = "900002"
    assert received(translator()) == [(31, "KBBB")]


def test_filing_for_two_facilities_gives_each_its_own_source(tables, translator):
    rows = tables["application_facility"]
    rows.append(rows[2] | {"afac_facility_id": "7", "afac_channel": "44", "afac_primary_station_facility_id": "900002"})
    assert (received(translator()), translator().channel) == ([(20, "KAAA-TV")], 20)


def aims(station):
    return [(each.channel, round(each.zone.azimuth_deg)) for each in station.protections]


@pytest.mark.parametrize("chain", ["licence900003", "another chain"])
def test_pending_licence_application_is_protected_beside_the_licence(tables, translator, chain):
    add_application(tables, "pending", chain, "20", [ELSEWHERE], "900003", current_status_code="PEN")
    sites = [(each.site.latitude, each.site.longitude) for each in translator().protections]
    assert sites == [pytest.approx(nad83(HOME)), ELSEWHERE]


@pytest.mark.parametrize("chain", ["licence900003", "another chain"])
def test_active_licence_wins_over_an_archived_latest_one(tables, translator, chain):
    tables["license_filing_version"][2]["active_ind"] = "N"
    add_application(tables, "newer", chain, "21", [ELSEWHERE], "900003")
    assert (site_of(translator()), translator().channel) == (ELSEWHERE, 21)


def test_of_several_powers_the_highest_is_used(dump, tmp_path):
    tables = lms_tables(dump.rows["facility"], dump.rows["tv_eng_data"], [])
    first = tables["app_antenna_frequency"][0]
    tables["app_antenna_frequency"] += [first | {"aafq_power_erp_kw": each} for each in ("15", "9.5")]
    resolution = resolution_of(write_both(dump, tables, tmp_path))
    assert [each.antenna.erp_kw for each in resolution.transmitters[900001]] == ["15"]


def test_licence_with_no_location_takes_that_of_its_permit(tables, translator):
    del tables["app_location"][2]
    tables["license_filing_version"][2]["ref_filing_version_id"] = "permit"
    add_application(tables, "permit", "another chain", "20", [ELSEWHERE], "900003", auth_type_code="C", active_ind="N")
    assert (site_of(translator()), translator().findings) == (ELSEWHERE, ())
    tables["application_facility"][-1]["afac_facility_id"] = "900002"
    assert translator().transmitter_sites == ()


def test_replacement_translator_is_its_parents_transmitter_on_its_own_channel(dump, tables, tmp_path):
    for chain, channel, azimuth_deg in (("north", "14", 0), ("south", "15", 180)):
        add_application(
            tables, chain, chain, channel, [nad83(away(HOME, azimuth_deg, 30))], "900001", service_code="DRT"
        )
    tables["facility"][0]["latest_filing_version_id"] = "south"
    assert aims(resolve(write_lms(tables, tmp_path), updates="none")["K20AA"]) == [(20, 90)]
    dump.update("K20AA", "v", "KAAA-TV", prim_channel=14).update("K20AA", "v", "KAAA-TV", prim_channel=15)
    station = resolve(tmp_path, updates=dump.write(tmp_path / "updates"))["K20AA"]
    assert (aims(station), station.findings) == ([(14, 0), (15, 180)], ())


@pytest.mark.parametrize("service", ["LDTS", "TDTS", "CADTS"])
def test_low_power_distributed_systems_are_covered(tables, translator, service):
    tables["facility"][2]["service_code"] = tables["license_filing_version"][2]["service_code"] = service
    assert (translator().service, site_of(translator())) == (service, nad83(HOME))


def test_channel_sharing_guest_is_heard_from_its_hosts_transmitters(tables, translator):
    tables["shared_channel"] = [
        {"application_id": "agreement", "facility_id": "900001", "host_ind": "N"},
        {"application_id": "agreement", "facility_id": "900002", "host_ind": "Y"},
    ]
    assert aims(translator()) == [(20, 90)], "nothing shows that the agreement still stands"
    tables["facility"][0]["channel"] = "31"
    assert (aims(translator()), received(translator())) == ([(31, 0)], [(31, "KAAA-TV")])
    del tables["app_location"][0]
    assert aims(translator()) == [(31, 0)]
