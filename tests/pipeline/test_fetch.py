"""The fetch function, against a stand-in for the FCC's server."""

import time
from datetime import UTC, datetime, timedelta

import pytest
from werkzeug import Response

from tests.aws_calls import aws_calls
from tests.deployment import zipped
from tests.helpers import translators
from tools.dump_builder import CONTOURS, fcc_text
from tools.lms_rewrite import lms_rows, lms_tables
from tools.make_sample import sample
from tvws_rx import InputError, limits
from tvws_rx.download import transfers
from tvws_rx.download.addresses import addresses_of
from tvws_rx.pipeline.fetch import OvertakenError

INPUTS = "ws_translator_input_channels"
WHOLE_ZIP = zipped("tv_eng_data.dat", "x" * 999)


def written_keys(calls):
    return [call.parameters["Key"] for call in calls if call.operation == "PutObject"]


def test_three_handlers_in_a_chain_from_the_web_server_to_an_answer(deployment):
    deployment.fcc.offer(sample())
    with aws_calls() as calls:
        assert deployment.fetch()["outcome"] == "new_dump"
    assert (len(written_keys(calls)), written_keys(calls)[-1]) == (10, "dump/manifest.json")
    assert deployment.resolve()["outcome"] == "published"
    (protection,) = deployment.get("/v1/stations/Q22AA-D")["protections"]
    assert (protection["channel"], protection["source"]["call_sign"]) == (20, "QAAA-TV")


def test_unchanged_dump_is_not_downloaded_and_starts_no_work(deployment):
    deployment.ingest(sample())
    deployment.fcc.log.clear()
    with aws_calls() as calls:
        assert deployment.fetch()["outcome"] == "unchanged"
    assert ({status for _, status in deployment.fcc.log if status != 404}, written_keys(calls)) == ({304}, [])


def test_same_tables_zipped_afresh_start_no_work(deployment, cdbs_only):
    deployment.ingest(sample())
    deployment.fcc.files["/facility.zip"] = zipped("facility.dat", fcc_text(sample().rows["facility"]), b"today")
    assert deployment.fetch()["outcome"] == "unchanged"


def test_changed_setting_is_applied_though_the_files_are_the_same(deployment, cdbs_only):
    deployment.ingest(sample())
    deployment.parameters["Waivers"] = "900009"
    deployment.ingest(sample())
    assert deployment.get("/v1/stations/900009")["protections"][0]["zone"]["status"] == "keyhole"


def test_server_errors_and_broken_bodies_are_retried_with_back_off(deployment, waits):
    deployment.fcc.offer(sample())
    broken = Response(iter([b"PK\x03\x04"]), headers={"Content-Length": "5000", "Connection": "close"})
    deployment.fcc.mishaps["/facility.zip"] = [Response(status=503), Response(status=500), Response(status=502), broken]
    assert deployment.fetch()["outcome"] == "new_dump"
    assert waits == [0.5, 1, 2, 4]


def test_silent_server_is_given_up_on(deployment, monkeypatch):
    monkeypatch.setattr(transfers, "READ_TIMEOUT_S", 0.05)
    deployment.parameters["Stations"] = "cdbs"
    deployment.fcc.mishaps["/tv_eng_data.zip"] = [Response(time.sleep(0.3) or b"" for _ in range(1)) for _ in range(5)]
    with pytest.raises(InputError, match=r"tv_eng_data\.zip could not be downloaded.*timed out"):
        deployment.fetch()


@pytest.mark.parametrize(
    ("mishaps", "cause"),
    [
        ([Response(status=404)], "is missing"),
        ([Response(status=503)] * 5, "could not be downloaded.*503"),
        ([Response(b"<html>Maintenance</html>")], "could not be downloaded.*is not a zip file, but a web page"),
        ([Response(WHOLE_ZIP[:60])], "could not be downloaded.*is a truncated or corrupt zip"),
        ([Response(WHOLE_ZIP[:47] + b"??" + WHOLE_ZIP[49:])], "could not be downloaded.*is a corrupt zip"),
        ([Response(iter([b"PK"]), headers={"Content-Length": str(2**40)})], "could not be downloaded.*is too large"),
    ],
)
def test_bad_download_is_refused_and_what_was_published_stays(deployment, mishaps, cause):
    live = deployment.start_with(translators(3))
    keys = deployment.object_keys()
    deployment.fcc.offer(translators(4))
    deployment.fcc.mishaps["/tv_eng_data.zip"] = list(mishaps)
    with pytest.raises(InputError, match=f"tv_eng_data.zip {cause}"):
        deployment.fetch()
    status = deployment.get("/v1/status")
    assert (status["snapshot"], deployment.object_keys()) == (live, keys)
    assert status["last_fetch"]["error"].startswith("tv_eng_data.zip")


def test_download_of_unstated_length_stops_at_the_limit(deployment, monkeypatch):
    monkeypatch.setattr(limits, "DOWNLOAD_BYTES", limits.MIB)
    deployment.fcc.mishaps["/tv_eng_data.zip"] = [Response(bytes(2**16) for _ in range(20))]
    with pytest.raises(InputError, match="The limit is 1 MiB"):
        deployment.fetch()


@pytest.mark.parametrize("table", [INPUTS, CONTOURS])
def test_table_that_is_no_longer_served_lives_on_as_its_last_copy(deployment, cdbs_only, table):
    deployment.ingest(sample())
    before = deployment.get("/v1/stations/Q07BA-D")
    deployment.fcc.offer(sample().translator("Q50ZZ"))
    del deployment.fcc.files[f"/{table}.zip"]
    for days in (0, 40, 400):
        deployment.fetch_in(days=days)
    assert deployment.resolve()["outcome"] == "published"
    status = deployment.get("/v1/status")
    assert deployment.get("/v1/stations/Q07BA-D") == before | {"snapshot": status["snapshot"]}
    assert f"{table} is no longer served, so the last copy" in " ".join(status["warnings"])


def test_with_no_copy_the_setting_is_named_and_each_choice_works(deployment, cdbs_only):
    deployment.fcc.offer(sample(), "/mine")
    deployment.fcc.offer(sample())
    del deployment.fcc.files[f"/{INPUTS}.zip"]
    with pytest.raises(InputError, match=f"{INPUTS}.zip is missing.*Updates parameter"):
        deployment.fetch()

    def basis_with(updates):
        deployment.parameters |= {"Updates": updates, "MaxProtectionLossPercent": "100", "MaxUpdateLossPercent": "100"}
        deployment.fetch(), deployment.resolve()
        return deployment.get("/v1/stations/Q07BA-D")["basis"]

    assert basis_with(deployment.parameters["Source"] + "/mine") == "update"
    assert basis_with("none") == "cdbs"
    assert deployment.get("/v1/status")["warnings"][0].startswith("Running without the ws_* tables")
    for table in (INPUTS, "ws_translator_data"):
        deployment.store.objects.write(f"supplied/{table}.zip", deployment.fcc.files[f"/mine/{table}.zip"], "")
    assert basis_with("bucket") == "update"


def test_lms_comes_from_the_newest_whole_folder_and_never_mixes_days(deployment):
    deployment.parameters |= {"Stations": "lms", "Updates": "none"}
    for days_ago, channel in ((1, 21), (3, 23), (4, 24)):
        dump = translators(1, channel)
        for table, records in lms_tables(dump.rows["facility"], dump.rows["tv_eng_data"]).items():
            if (days_ago, table) != (1, "app_location"):
                path = f"/{datetime.now(UTC) - timedelta(days_ago):%m-%d-%Y}/{table}.zip"
                deployment.fcc.files[path] = zipped(f"{table}.dat", fcc_text(lms_rows(records, list(records[0]))))
    deployment.fetch(), deployment.resolve()
    station = deployment.get("/v1/stations/K02A00")
    assert (station["basis"], station["protections"][0]["channel"]) == ("lms", 23)

    newest = f"/{datetime.now(UTC) - timedelta(3):%m-%d-%Y}/app_location.zip"
    deployment.fcc.mishaps[newest] = [Response(b"<html>Maintenance</html>")]
    with pytest.raises(InputError, match=r"app_location\.zip"):
        deployment.fetch()


def test_fcc_addresses():
    fcc = addresses_of("fcc", datetime(2026, 3, 1, tzinfo=UTC).date())
    assert fcc.cdbs[0] == "https://transition.fcc.gov/ftp/Bureaus/MB/Databases/cdbs"
    assert fcc.cdbs[-1] == fcc.updates[-1] == "ftp://ftp.fcc.gov/pub/Bureaus/MB/Databases/cdbs"
    assert fcc.lms[1].endswith(".fcc.gov/dataentry/api/download/dbfile/02-28-2026")


def test_slow_fetch_cannot_put_older_files_over_newer_ones(deployment, cdbs_only):
    deployment.ingest(translators(3, channel=20))
    deployment.fcc.offer(translators(3, channel=21))

    def overtake(call, send):
        if call.parameters.get("IfMatch") and not overtaken:
            overtaken.append(True)
            deployment.ingest(translators(3, channel=22))
        return send(call.parameters)

    overtaken = []
    with aws_calls(overtake), pytest.raises(OvertakenError):
        deployment.fetch()
    deployment.resolve()
    assert deployment.get("/v1/stations/K02A00")["protections"][0]["channel"] == 22


def test_dump_that_resolve_never_finished_is_offered_again(deployment, cdbs_only):
    deployment.fcc.offer(sample())
    assert [deployment.fetch_in(hours=hours) for hours in (0, 1, 24)] == [
        "new_dump",
        "resolve_restarted",
        "resolve_restarted",
    ]
    deployment.resolve()
    assert deployment.fetch_in(hours=48) == "unchanged"


def test_superseded_files_are_deleted_and_current_ones_never(deployment, cdbs_only):
    deployment.ingest(translators(3, channel=20))
    deployment.ingest(translators(3, channel=21))
    assert len(deployment.object_keys("raw/")) == 6
    deployment.fetch_in(days=4000)
    assert len(deployment.object_keys("raw/")) == 4
    assert deployment.get("/v1/stations/K02A00")["protections"][0]["channel"] == 21


def test_publishing_goes_on_after_the_manifest_is_deleted(deployment, cdbs_only):
    deployment.ingest(translators(3, channel=20))
    deployment.store.objects.delete(["dump/manifest.json"])
    assert deployment.ingest(translators(3, channel=21))["outcome"] == "published"
