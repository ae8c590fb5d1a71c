"""A deployment as LMS and CDBS come and go."""

import re

import pytest
from werkzeug import Response

from tests.deployment import zipped
from tests.helpers import resolve, translators, write_both
from tools.dump_builder import fcc_text
from tools.lms_rewrite import lms_tables
from tvws_rx import InputError


def lms_on(channel, count=9):
    """It names no source."""
    dump = translators(count, channel, without_source=count)
    return lms_tables(dump.rows["facility"], dump.rows["tv_eng_data"], [])


def next_day(deployment):
    deployment.fetch()
    assert deployment.resolve()["outcome"] != "held"
    station = deployment.get("/v1/stations/K02A08")
    return deployment.get("/v1/status")["database"], station["basis"], station["protections"][0]["channel"]


@pytest.fixture
def merged(deployment):
    deployment.fcc.offer(translators(9, 20))
    deployment.fcc.offer_lms(lms_on(21), days_ago=2)
    assert next_day(deployment) == ("lms", "cdbs", 21)
    return deployment


def test_day_without_lms_keeps_the_last_lms_and_never_goes_back_to_cdbs(merged):
    merged.fcc.withdraw("-20")
    merged.fcc.offer_lms(lms_on(19), days_ago=5)
    merged.fcc.offer(translators(9, 20, updates=1))
    assert next_day(merged) == next_day(merged) == ("lms", "update", 20)
    assert merged.get("/v1/stations/K02A00")["protections"][0]["channel"] == 21
    assert "the last LMS dump is kept" in merged.warnings()
    folder = merged.fcc.offer_lms(lms_on(22))
    merged.fcc.mishaps[f"{folder}/app_location.zip"] = [Response(status=500) for _ in range(5)]
    with pytest.raises(InputError, match="HTTP 500"):
        merged.fetch()
    assert merged.store.fetched.current()[0].database == "lms"


def test_cdbs_that_vanishes_as_lms_arrives_lives_on_as_its_last_copy(deployment):
    deployment.fcc.offer(translators(9, 20))
    assert next_day(deployment) == ("cdbs", "cdbs", 20)
    deployment.fcc.withdraw("/facility"), deployment.fcc.withdraw("/tv_eng_data")
    deployment.fcc.offer_lms(lms_on(21))
    deployment.fetch(), deployment.fetch_in(days=3)
    assert next_day(deployment) == ("lms", "cdbs", 21)
    assert "cdbs/facility is no longer served, so the last copy" in deployment.warnings()


@pytest.mark.parametrize(
    "content",
    [
        b"PK broken",
        zipped("facility.dat", "a|b|c|d|^|\n"),
        zipped("facility.dat", fcc_text(translators(9).rows["facility"][:5])),
    ],
    ids=["corrupt", "no layout", "cut short"],
)
def test_unreadable_cdbs_is_a_warning_and_its_last_good_copy_is_used(merged, content):
    merged.fcc.files["/facility.zip"] = content
    merged.fcc.offer_lms(lms_on(22))
    assert next_day(merged) == ("lms", "cdbs", 22)
    assert re.search(r"(last copy|new copy) of cdbs/facility", merged.warnings())


def test_lms_patterns_that_go_missing_live_on_too(deployment):
    dump = translators(9).antenna(pattern={0: 1, 180: 0.5})
    lms = lms_tables(dump.rows["facility"], dump.rows["tv_eng_data"], dump.rows["ant_pattern"])
    deployment.fcc.offer(dump), deployment.fcc.offer_lms(lms, days_ago=1), deployment.fetch()
    del lms["app_antenna_field_value"]
    deployment.fcc.offer_lms(lms)
    assert deployment.fetch()["kept_copies"] == ["app_antenna_field_value"]


def test_status_has_the_checks_and_a_former_call_sign_finds_its_station(deployment):
    lms = lms_on(21)
    lms["facility"][1]["callsign"] = "KNEW-LD"
    deployment.fcc.offer_lms(lms)
    deployment.ingest(translators(9))
    assert deployment.get("/v1/status")["checks"]["sites_that_disagree"] == {
        "count": 0,
        "total": 10,
        "share": 0,
        "limit": 0.5,
    }
    assert deployment.get("/v1/stations/k02a00")["call_sign"] == "KNEW-LD"


def test_mirror_of_a_folder_with_both_gives_what_the_folder_does(deployment, tmp_path):
    folder = write_both(translators(9), lms_on(21), tmp_path / "both")
    deployment.fcc.offer_files(folder)
    assert resolve(deployment.parameters["Source"]) == resolve(folder)
    assert next_day(deployment) == ("lms", "cdbs", 21)
