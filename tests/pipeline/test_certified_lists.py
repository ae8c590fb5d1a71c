"""The certified lists over the network, and in a deployment."""

from datetime import date

import pytest
from werkzeug import Response

from tests.deployment import FakeFcc, zipped
from tests.helpers import resolution_of, translators
from tools.certified_builder import CertifiedBuilder
from tools.dump_builder import HOME, away, nad83
from tools.lms_rewrite import lms_tables
from tools.terrain_builder import write_terrain
from tvws_rx import InputError
from tvws_rx.download import remote_dump
from tvws_rx.download.addresses import Addresses, addresses_of, lists_provider, terrain_address
from tvws_rx.local.servers import serving

SOURCE = nad83(away(HOME, 90, 100))


def lists_of(count=9, listed=9, channel=17):
    lists = CertifiedBuilder().station("KAAA-TV", channel, SOURCE, 900001)
    for number in range(count):
        place = nad83(away(HOME, 0, 3 * number))
        lists.station(f"K02A{number:02}", 2, place, 900002 + number, service_type="LPD")
        if number < listed:
            lists.receive_site(f"K02A{number:02}", place, channel, "KAAA-TV", SOURCE)
    return lists.filled()


@pytest.fixture
def as_fcc(deployment, monkeypatch):
    """The source `fcc`, at addresses on loopback. LMS refuses, and CDBS has no ws_* tables."""
    url = deployment.parameters["Source"]
    monkeypatch.setattr(
        remote_dump, "addresses_of", lambda *_: Addresses((f"{url}/lms",), *[(url,)] * 3, (f"{url}/db",))
    )
    deployment.parameters |= {"Source": "fcc", "Terrain": "none"}
    deployment.fcc.offer(translators(9, without_source=4)), deployment.fcc.withdraw("ws_")
    deployment.fcc.offer_lists(lists_of(), "/db")
    deployment.fcc.mishaps["/lms/license_filing_version.zip"] = [Response(status=403) for _ in range(9)]
    return deployment


def next_day(deployment):
    deployment.fetch()
    return deployment.resolve()


def test_wavedb_is_the_default_for_fcc_alone_and_has_the_public_terrain():
    today = date(2026, 1, 1)
    assert addresses_of("fcc", today).lists == addresses_of("wavedb", today).lists == ("https://csv.wavedb.com",)
    chosen = [lists_provider("auto", each, "auto") for each in ("fcc", "wavedb", "https://example.org")]
    assert (chosen, terrain_address("auto", "wavedb")) == (["fcc", "wavedb", "auto"], terrain_address("aws", "x"))


def test_with_lms_refused_and_no_updates_the_api_answers_from_the_lists_and_says_so(as_fcc):
    assert next_day(as_fcc)["outcome"] == "published"
    stations = [as_fcc.get(f"/v1/stations/K02A0{number}") for number in (0, 8)]
    assert [(each["basis"], each["protections"][0]["channel"]) for each in stations] == [
        ("certified", 17),
        ("cdbs", 17),
    ]
    status = as_fcc.get("/v1/status")
    assert status["database"] == "certified"
    assert status["counts"]["agreement"] == {"rows": 9, "rows_found": 5, "zones": 5, "zones_listed": 5}
    for words in ("the stations are the certified database's", "HTTP 403", "There are no ws_* tables"):
        assert words in as_fcc.warnings()
    assert [len(as_fcc.get(f"/v1/stations?certified={each}")["items"]) for each in ("true", "false")] == [9, 0]
    assert as_fcc.fetch()["outcome"] == "unchanged"


def test_command_makes_the_best_of_whatever_answers(as_fcc):
    assert resolution_of("fcc", terrain="none").database == "certified"
    with pytest.raises(InputError, match=r"ws_translator_data\.zip.*missing"):
        resolution_of("fcc", terrain="none", certified="none")
    as_fcc.fcc.withdraw(".zip")
    for source in ("fcc", "wavedb"):
        assert {each.basis for each in resolution_of(source, terrain="none").stations} == {"certified"}
    as_fcc.fcc.withdraw(".csv")
    with pytest.raises(InputError, match=r"tv_eng_data\.zip is missing.*HTTP 403.*fcc_tv_station\.csv"):
        resolution_of("fcc", terrain="none")


def test_with_neither_updates_nor_lists_the_fetch_stops(as_fcc):
    as_fcc.fcc.withdraw(".csv")
    with pytest.raises(InputError, match="Updates parameter"):
        as_fcc.fetch()


def test_url_with_only_the_lists_is_a_source_and_its_date_is_theirs():
    server = FakeFcc()
    server.offer_lists(lists_of())
    dated = Response(server.files["/fcc_tv_station.csv"], headers={"Last-Modified": "Fri, 19 Jul 2013 08:00:00 GMT"})
    server.mishaps["/fcc_tv_station.csv"] = [dated]
    with serving(server) as url:
        resolution = resolution_of(url)
    assert (resolution.database, len(resolution.stations), resolution.newest_record_date) == (
        "certified",
        9,
        date(2013, 7, 19),
    )


@pytest.mark.parametrize("content", [None, b"", b"<html>Down</html>", b"a,b\n1,2\n", "cut"])
def test_list_that_cannot_be_had_lives_on_as_its_last_copy(as_fcc, content):
    live, path = next_day(as_fcc)["live"], "/db/tv_receive_site.csv"
    whole = as_fcc.fcc.files.pop(path)
    if content is not None:
        as_fcc.fcc.files[path] = whole[:-30] if content == "cut" else content
    assert (as_fcc.fetch()["kept_copies"], as_fcc.resolve()["live"]) == (["tv_receive_site"], live)
    assert "The last copy of tv_receive_site is kept" in as_fcc.warnings()


def test_guard_holds_a_day_on_which_a_list_shrinks(as_fcc):
    next_day(as_fcc)
    as_fcc.fcc.offer_lists(lists_of(listed=2), "/db")
    reasons = " ".join(next_day(as_fcc)["held_because"])
    assert ("live protections would be lost" in reasons, "7 of 9 rows of tv_receive_site" in reasons) == (True, True)


def test_guard_holds_a_day_on_which_transmitters_are_lost(deployment, tmp_path):
    deployment.fcc.offer_files(write_terrain(tmp_path, [HOME], lambda *_: 1200), "/tiles")
    deployment.parameters |= {"Stations": "cdbs", "Terrain": deployment.parameters["Source"] + "/tiles"}
    deployment.ingest(translators(3).station("KBBB").station("KCCC"))
    (reason,) = deployment.ingest(translators(3).station("KBBB"))["held_because"]
    assert reason.startswith("1 of 6 live TV transmitters would be lost")


def test_deployment_on_lms_turns_to_todays_list_when_lms_stops(deployment):
    dump = translators(9)
    deployment.fcc.offer_lms(lms_tables(dump.rows["facility"], dump.rows["tv_eng_data"]))
    deployment.fcc.offer_lists(lists_of(channel=20))
    deployment.parameters["Certified"] = deployment.parameters["Source"]
    deployment.ingest(dump)
    before = deployment.get("/v1/status")["database"]
    deployment.fcc.withdraw("-20")
    next_day(deployment)
    assert (before, deployment.get("/v1/status")["database"]) == ("lms", "certified")


def test_beside_the_list_a_bad_copy_of_cdbs_never_replaces_the_last_good_one(as_fcc):
    live = next_day(as_fcc)["live"]
    as_fcc.fcc.files["/facility.zip"] = zipped("facility.dat", "garbage|x\n")
    assert (as_fcc.fetch()["kept_copies"], as_fcc.resolve()["live"]) == (["facility"], live)
    assert "facility is not sound" in as_fcc.warnings()


def test_guard_holds_a_day_that_would_go_back_to_cdbs(deployment):
    dump = translators(110)
    deployment.fcc.offer_lms(lms_tables(dump.rows["facility"], dump.rows["tv_eng_data"]))
    deployment.ingest(dump)
    deployment.fcc.withdraw("-20"), deployment.fcc.offer_lists(lists_of(2))
    deployment.parameters["Certified"] = deployment.parameters["Source"]
    assert next_day(deployment)["held_because"] == ["The stations would go back to those of CDBS, which is frozen."]
