"""The publish guard, an operator's commands, clean-up, and the change log."""

import json
from collections import Counter

import pytest

from tests.aws_calls import aws_calls, sent_events
from tests.helpers import national_with, translators
from tools.dump_builder import HOME, DumpBuilder, away, nad83
from tools.lms_rewrite import read_zip
from tvws_rx import InputError
from tvws_rx.store.items import Items

pytestmark = pytest.mark.usefixtures("cdbs_only")


def live_channel(deployment):
    return deployment.get("/v1/stations/K02A09")["protections"][0]["channel"]


def halved(table):
    dump = translators(20, updates=10)
    del dump.rows[table][len(dump.rows[table]) // 2 :]
    return dump


def without_source_transmitter():
    dump = translators(20, updates=10)
    del dump.rows["tv_eng_data"][0]
    return dump


def with_contour(radius_km):
    return translators(20, updates=10).contour(100_001, nad83(away(HOME, 90, 100)), [radius_km] * 360)


def with_junk(rows):
    dump = translators(20, updates=10)
    dump.rows["facility"] += [dump.rows["facility"][0]] * (200 - 21 - rows) + [["junk", "row"]] * rows
    return dump


@pytest.mark.parametrize(
    ("dump", "reason"),
    [
        (halved("facility"), "11 of 20 live protections would be lost (55.0%; the limit is 10%)."),
        (halved("tv_eng_data"), "11 of 20 live protections would lose their site (55.0%; the limit is 10%)."),
        (translators(20, updates=8), "2 of 10 update rows would be lost (20.0%; the limit is 10%)."),
        (
            translators(40, without_source=3, updates=10),
            "3 of 20 live protections would be lost (15.0%; the limit is 10%).",
        ),
        (halved("ws_translator_data"), "5 of 10 update rows would be lost (50.0%; the limit is 10%)."),
        (
            without_source_transmitter(),
            "20 of 20 live protections would lose their source's location (100.0%; the limit is 10%).",
        ),
        *(
            (with_contour(km), "20 of 20 live zones would stop restricting (100.0%; the limit is 10%).")
            for km in (150, 5)
        ),
        (with_junk(3), "3 of 200 rows of facility are unreadable (1.5%; the limit is 1%)."),
    ],
)
def test_doubtful_snapshot_is_held_until_it_is_released(deployment, dump, reason):
    live = deployment.start_with(translators(20, updates=10))
    assert deployment.ingest(dump) == {"outcome": "held", "live": live, "held_because": [reason]}
    status = deployment.get("/v1/status")
    assert (status["snapshot"], status["held"]["reasons"], len(deployment.get_all("/v1/stations"))) == (
        live,
        [reason],
        20,
    )
    assert deployment.release()["live"] == status["held"]["snapshot"] == deployment.get("/v1/status")["snapshot"]
    assert deployment.release() == {"outcome": "refused", "error": "No snapshot is held."}


@pytest.mark.parametrize(
    "dump", [translators(20, without_source=2, updates=9), with_junk(2), translators(20, channel=30, updates=10)]
)
def test_losses_at_the_limits_and_channel_moves_are_published(deployment, dump):
    deployment.start_with(translators(20, updates=10))
    assert deployment.ingest(dump)["outcome"] == "published"


def test_limits_are_settings(deployment):
    deployment.parameters["MaxProtectionLossPercent"] = "60"
    deployment.ingest(translators(20, updates=10))
    assert deployment.ingest(halved("facility"))["outcome"] == "published"


def test_first_snapshot_can_be_held_too(deployment):
    assert deployment.ingest(with_junk(3))["outcome"] == "held"
    assert deployment.request("/v1/stations/K02A00").status == 503
    assert "unreadable" in deployment.get("/v1/status")["held"]["reasons"][0]


def test_next_good_day_clears_the_hold_and_its_alarm(deployment, capsys):
    live = deployment.ingest(translators(20, updates=10))["live"]
    deployment.ingest(halved("facility"))
    assert deployment.ingest(translators(20, updates=10)) == {
        "outcome": "nothing_new",
        "live": live,
        "held_because": [],
    }
    metrics = [json.loads(line) for line in capsys.readouterr().out.splitlines() if "SnapshotHeld" in line]
    assert [each["SnapshotHeld"] for each in metrics] == [[0], [1], [0]]
    assert len(deployment.store.snapshots.locations()) == 1


def test_dump_that_fits_no_layout_is_refused_and_the_status_says_so(deployment):
    live, dump = deployment.ingest(translators(10))["live"], translators(10)
    dump.rows["facility"] = [row[:9] for row in dump.rows["facility"]]
    with pytest.raises(InputError, match=r"facility\.zip fits no known layout"):
        deployment.ingest(dump)
    status = deployment.get("/v1/status")
    assert (status["snapshot"], status["warnings"][-1][:41]) == (live, "The newest dump was refused: facility.zip")
    deployment.ingest(translators(11))
    assert "refused" not in " ".join(deployment.get("/v1/status")["warnings"])


def test_rollback_survives_repeated_events_and_the_same_data_coming_back(deployment):
    first, second, third = (deployment.ingest(translators(10, channel))["live"] for channel in (20, 21, 22))
    assert (deployment.roll_back()["live"], live_channel(deployment)) == (second, 21)
    deployment.resolve(), deployment.fetch(), deployment.resolve()
    assert live_channel(deployment) == 21
    assert deployment.roll_back()["live"] == first
    assert "No snapshot older" in deployment.roll_back()["error"]
    assert deployment.ingest(translators(10, 21))["outcome"] == "held"
    assert deployment.roll_back(third)["live"] == deployment.roll_back(third)["live"] == third
    assert "Snapshot nonsense is not kept" in deployment.roll_back("nonsense")["error"]
    assert deployment.ingest(translators(10, 23))["outcome"] == "published"


def test_superseded_snapshots_are_cleaned_up_and_their_changes_are_not(deployment):
    deployment.parameters["KeepSnapshots"] = "1"
    ids = [deployment.ingest(translators(10, channel))["live"] for channel in (20, 21, 22, 20)]
    kept = {f"00000003-{ids[2]}", f"00000004-{ids[0]}"}
    assert deployment.store.snapshots.locations() == kept
    assert {pk.removeprefix("snapshot#") for pk, _ in deployment.item_keys() if pk.startswith("snapshot#")} == kept
    changes = deployment.get("/v1/stations/K02A09/history")["changes"]
    assert [(each["before"][0]["channel"], each["after"][0]["channel"]) for each in changes] == [
        (20, 21),
        (21, 22),
        (22, 20),
    ]


def test_changes_are_listed_since_a_snapshot_or_a_time(deployment):
    first = deployment.ingest(translators(10))["live"]
    second = deployment.ingest(translators(11, without_source=1))["live"]
    third = deployment.ingest(translators(11, 21, without_source=1))["live"]
    changes = deployment.get_all("/v1/changes?limit=5")
    assert [(each["call_sign"], each["kind"]) for each in changes[:3]] == [
        ("K02A00", "removed"),
        ("K02A10", "added"),
        ("K02A01", "changed"),
    ]
    assert (len(changes), changes[0]["previous_snapshot"], changes[0]["snapshot"], changes[0]["after"]) == (
        12,
        first,
        second,
        [],
    )
    sinces = (first, second, third, "2001-01-01", changes[-1]["published_at"], "2999-01-01T00:00:00+02:00")
    assert [len(deployment.get_all(f"/v1/changes?since={each}")) for each in sinces] == [12, 10, 0, 12, 10, 0]


def test_event_is_sent_only_when_protections_change(deployment):
    renamed = translators(10)
    renamed.rows["facility"][0][5] = "KNEW"
    with aws_calls() as calls:
        ids = [deployment.ingest(dump)["live"] for dump in (translators(10), renamed, translators(11))]
        deployment.resolve(), deployment.roll_back()
    assert [
        (each["cause"], each["previous_snapshot"], each["snapshot"], each["stations"]) for each in sent_events(calls)
    ] == [
        ("dump", None, ids[0], {"added": 10, "removed": 0, "changed": 0}),
        ("dump", ids[1], ids[2], {"added": 1, "removed": 0, "changed": 0}),
        ("rollback", ids[2], ids[1], {"added": 0, "removed": 1, "changed": 0}),
    ]


def assert_bad_sources_are_reported(stations, rows):
    seen = Counter()
    for station in stations:
        source_id = rows[str(station.facility_id)][20]
        if station.basis != "cdbs":
            continue
        if source_id not in rows:
            code = "unknown_source"
        elif source_id == str(station.facility_id):
            code = "self_source"
        elif rows[source_id][10] in ("AM", "FM", "FX", "FL", "FA"):
            code = "source_not_licensed"
        else:
            continue
        seen[code] += 1
        assert (code in [finding.code for finding in station.findings], station.protections) == (True, ())
    assert len(seen) == 3
    assert min(seen.values()) >= 10


def test_two_real_facility_tables_list_the_stations_that_changed_and_no_others(deployment, data, tmp_path, monkeypatch):
    """What should have changed is worked out from the raw rows. Then the later table, cut in half, is held."""
    put_many = Items.put_many
    # moto takes seconds over a nation's stations, and nothing here looks one up.
    monkeypatch.setattr(
        Items,
        "put_many",
        lambda self, items, *_: put_many(self, [each for each in items if "snapshot#" not in each.pk]),
    )
    sources = []
    for name in ("facility_2020-11-25.zip", "facility_2021-01-26.zip"):
        folder = national_with(name, data, tmp_path / name)
        deployment.fcc.offer_files(folder)
        deployment.fetch()
        assert deployment.resolve()["outcome"] == "published"
        stations = deployment.store.snapshots.catalog(deployment.store.control.read().live.location).stations
        sources.append((stations, {row[14]: row for row in read_zip(folder / "facility.zip")}))
        assert_bad_sources_are_reported(*sources[-1])

    def protected(stations):
        return {each.facility_id: [(p.channel, p.source.facility_id) for p in each.protections] for each in stations}

    (old, old_rows), (new, new_rows) = sources
    before, after = protected(old), protected(new)
    changes = deployment.get_all("/v1/changes")
    assert {each["facility_id"] for each in changes} == {
        key for key in before | after if before.get(key, []) != after.get(key, [])
    }
    assert changes
    for change in changes:
        involved = [
            change["facility_id"],
            *(each["source"]["facility_id"] for each in change["before"] + change["after"]),
        ]
        assert any(old_rows.get(str(each)) != new_rows.get(str(each)) for each in involved)

    cut = DumpBuilder()
    cut.rows = {"facility": list(new_rows.values())[: len(new_rows) // 2]}
    assert deployment.ingest(cut)["outcome"] == "held"
