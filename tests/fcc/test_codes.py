"""The FCC's codes for services, statuses and the purposes of filings."""

import pytest

from tests.helpers import received, resolution_of, resolve, row_findings
from tools.dump_builder import DumpBuilder
from tools.lms_rewrite import add_application, lms_tables, real_headers, write_lms

SOURCE, TRANSLATOR = 0, 2
OLD_SITE = (46.5, -110.5)


@pytest.fixture
def resolved(tables, tmp_path):
    for name in ("ws_translator_data", "ws_translator_input_channels"):
        (tmp_path / f"{name}.dat").touch()
    return lambda: resolution_of(write_lms(tables, tmp_path))


def unknown_codes(resolution):
    return [each.message for each in resolution.findings if each.code == "unknown_code"]


@pytest.mark.parametrize("status", ["PEN", "GRA"])
@pytest.mark.parametrize(("purpose", "original"), [("REN", ""), ("NTF", ""), ("AMD", "REN")])
def test_administrative_filing_does_not_bring_back_the_licence_that_it_refers_to(
    tables, resolved, status, purpose, original
):
    chain_id = tables["facility"][SOURCE]["license_filing_id"]
    add_application(tables, "old", chain_id, "33", [OLD_SITE], active_ind="N")
    renewal = {"purpose_code": purpose, "original_purpose_code": original, "current_status_code": status}
    add_application(tables, "renewal", chain_id, "", [], ref_filing_version_id="old", **renewal)
    tables["facility"][SOURCE]["latest_filing_version_id"] = "renewal"
    resolution = resolved()
    assert (received(resolution.stations[0]), row_findings(resolution)) == ([(20, "KAAA-TV")], [])


def test_amendment_of_a_licence_application_carries_engineering(tables, resolved):
    amendment = {"purpose_code": "AMD", "original_purpose_code": "L2C", "current_status_code": "PEN"}
    add_application(tables, "new", "other", "33", [OLD_SITE], "900001", **amendment)
    assert received(resolved().stations[0]) == [(20, "KAAA-TV"), (33, "KAAA-TV")]


@pytest.mark.parametrize(("active", "channel"), [("Y", 33), ("N", 20)])
def test_licence_on_another_channel_than_its_facility_is_a_finding(tables, resolved, active, channel):
    tables["application_facility"][SOURCE]["afac_channel"] = "33"
    tables["license_filing_version"][SOURCE]["active_ind"] = active
    resolution = resolved()
    assert received(resolution.stations[0]) == [(channel, "KAAA-TV")]
    assert row_findings(resolution) == [("channel_conflict", "facility", 2)]


def test_analog_services_and_suspended_licences_are_covered(tables, resolved):
    tables["facility"][SOURCE]["service_code"] = tables["license_filing_version"][SOURCE]["service_code"] = "TV"
    tables["facility"][TRANSLATOR] |= {"service_code": "ACA", "facility_status": "LICSU"}
    resolution = resolved()
    assert (received(resolution.stations[0]), unknown_codes(resolution)) == ([(20, "KAAA-TV")], [])
    assert resolution.transmitters[900001][0].analog


def test_lms_row_with_an_unknown_service_or_status_is_counted(tables, resolved):
    tables["facility"][1]["service_code"], tables["facility"][TRANSLATOR]["facility_status"] = "NEW", "LICEN."
    tables["facility"].append(tables["facility"][1] | {"facility_id": "5", "service_code": "FM", "channel": "250"})
    resolution = resolved()
    assert unknown_codes(resolution) == [
        "TV rows of facility with an unknown service are left out: 1 (1 with 'NEW').",
        "TV rows of facility with an unknown status count only if they have a licence record: 1 (1 with 'LICEN.').",
    ]
    assert (len(resolution.stations), set(unknown_codes(resolution)) <= set(resolution.warnings)) == (1, True)


def test_cdbs_row_with_an_unknown_service_or_status_is_counted(tmp_path):
    dump = DumpBuilder().translator("K20AA", service="L.D").translator("K21AA", status="LIC").translator("K22AA")
    dump.rows["tv_eng_data"][2][51] = "LIC."
    found = [each.rpartition("(")[2] for each in unknown_codes(resolution_of(dump.write(tmp_path)))]
    assert found == ["1 with 'L.D').", "1 with 'LIC').", "1 with 'LIC.').", "1 with 'L.D')."]


def test_real_translator_names_its_source_by_call_sign_and_its_notification_is_no_licence(data, tmp_path):
    dump = DumpBuilder().station("KPTV", 12)
    tables = lms_tables(dump.rows["facility"], dump.rows["tv_eng_data"])
    for table in ("facility", "license_filing_version"):
        header, row = (each.split("|") for each in (data / f"real/lms-k20eh-{table}.dat").read_text().splitlines())
        tables[table].append(dict(zip(header, row, strict=True)))
    station = resolve(write_lms(tables, tmp_path, real_headers(data / "real/lms")), updates="none")["K20EH-D"]
    assert (received(station), station.transmitter_sites) == ([(12, "KPTV")], ())
