"""LMS as the station database."""

import shutil

import pytest

from tests.helpers import received, resolution_of, resolve, row_findings
from tools.dump_builder import HOME, DumpBuilder, away, nad83
from tools.lms_rewrite import add_filing, lms_tables, real_headers, rewrite, write_lms
from tvws_rx import InputError
from tvws_rx.geo.geodesic import distance_km

ELSEWHERE = (46.5, -110.5)


@pytest.fixture
def tables(dump):
    dump.translator("K20AA", cdbs_source="KAAA-TV")
    return lms_tables(dump.rows["facility"], dump.rows["tv_eng_data"])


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
    assert (transmitter.antenna.erp_kw, transmitter.antenna.above_sea_m) == ("810", "1375.1")


def resolution_of_krem(folder):
    for table in ("ws_translator_data", "ws_translator_input_channels"):
        (folder / f"{table}.dat").touch()
    return resolution_of(folder).transmitters[34868]


def test_national_dump_under_the_real_headers_gives_the_same_answers(data, tmp_path):
    rewrite(data / "national-2014", tmp_path, real_headers(data / "real/lms"))
    from_cdbs, from_lms = resolve(data / "national-2014"), resolve(tmp_path)
    assert list(from_lms) == list(from_cdbs)
    for old, new in zip(from_cdbs.values(), from_lms.values(), strict=True):
        assert (new.basis, set(received(new))) == (old.basis.replace("cdbs", "lms"), set(received(old)))
        assert len(new.protections) == len(old.protections)
        for protection in new.protections:
            assert min(distance_km(protection.site.point, each.site.point) for each in old.protections) <= 0.005


def test_lms_is_detected_and_its_coordinates_are_not_shifted(translator):
    station = translator()
    assert (station.basis, station.service, received(station)) == ("lms", "LPD", [(20, "KAAA-TV")])
    assert site_of(station) == nad83(HOME)
    assert station.explanation == "No update is on file, so the LMS source applies: KAAA-TV on channel 20."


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
    [([ELSEWHERE], {"auth_type_code": "C"}), ([ELSEWHERE], {"current_status_code": "PEN"}), ([], {})],
    ids=["permit", "application", "renewal with no location"],
)
def test_licence_is_used_where_the_latest_filing_is_not_one(tables, translator, places, version):
    facility = tables["facility"][2]
    facility["latest_filing_version_id"] = "latest"
    add_filing(tables, "latest", facility["license_filing_id"], "35", places, status_date="2025-01-01", **version)
    add_filing(tables, "zzz-older", facility["license_filing_id"], "9", [ELSEWHERE], status_date="2001-01-01")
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


def test_with_both_databases_at_hand_cdbs_is_the_default(dump, tables, tmp_path):
    dump.write(tmp_path / "cdbs")
    write_lms(tables, tmp_path / "lms")
    assert [resolve(tmp_path, stations=each)["K20AA"].basis for each in (None, "lms")] == ["cdbs", "lms"]
    with pytest.raises(InputError, match="looks like the facility table of CDBS, not LMS"):
        resolve(tmp_path / "cdbs", stations="lms")


def test_source_may_come_from_a_renewal(tables, translator):
    tables["facility"][2] |= {"latest_filing_version_id": "renewal", "primary_station": ""}
    add_filing(tables, "renewal", tables["facility"][2]["license_filing_id"], "20", [])
    tables["application_facility"][-1]["afac_primary_station_facility_id"] = "900002"
    assert received(translator()) == [(31, "KBBB")]


def test_filing_for_two_facilities_gives_each_its_own_source(tables, translator):
    rows = tables["application_facility"]
    for row, facility in zip(rows, tables["facility"], strict=True):
        row["afac_facility_id"] = facility["facility_id"]
    rows.append(rows[2] | {"afac_facility_id": "7", "afac_channel": "44", "afac_primary_station_facility_id": "900002"})
    assert (received(translator()), translator().channel) == ([(20, "KAAA-TV")], 20)
