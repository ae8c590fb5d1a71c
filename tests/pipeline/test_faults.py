"""Functions that are killed, throttled or run at the same time."""

import time
from contextlib import nullcontext

import pytest
from botocore.exceptions import ClientError

from tests.aws_calls import aws_calls, sent_events
from tests.deployment import Deployment
from tests.helpers import translators
from tvws_rx.local.stack import Stack
from tvws_rx.pipeline.announcements import EventNotSentError
from tvws_rx.store.items import ThrottledError

pytestmark = pytest.mark.usefixtures("cdbs_only")


class Killed(BaseException):
    """Like a time-out, it gives the function no chance to tidy up."""


def served_channel(deployment):
    """The one channel that every route agrees on."""
    listed, one = deployment.get("/v1/stations"), deployment.get("/v1/stations/k02a01")
    point = deployment.get("/v1/restrictions?lat=46.05&lon=-110.05")
    assert len({listed["snapshot"], one["snapshot"], point["snapshot"]}) == 1
    assert len(listed["items"]) == 3
    (channel,) = {each["protections"][0]["channel"] for each in (*listed["items"], one)}
    assert [each["channel"] for each in point["channels"]] == [channel]
    return channel


def end_state(deployment):
    status = deployment.get("/v1/status")
    changes = [each | {"published_at": None} for each in deployment.get_all("/v1/changes")]
    control = deployment.store.control.read()
    return (
        status["snapshot"],
        status["warnings"],
        changes,
        control.unannounced,
        deployment.item_keys(),
        deployment.object_keys(),
    )


@pytest.mark.filterwarnings("ignore:No application metrics")
@pytest.mark.parametrize("step", ["fetch", "resolve"])
def test_killed_at_each_aws_call_the_api_stays_whole_and_a_retry_finishes(deployment, step):
    deployment.parameters |= {"KeepSnapshots": "1"}
    deployment.ingest(translators(3, 20)), deployment.ingest(translators(3, 21))
    deployment.fcc.offer(translators(3, 22))
    if step == "resolve":
        deployment.fetch()
    start = deployment.contents()

    def run(kill_at, call_takes_effect=False):
        def kill(call, send):
            if len(calls) != kill_at:
                return send(call.parameters)
            if call_takes_effect:
                send(call.parameters)
            raise Killed

        with Stack().created() as stack:
            stack.parameters.update(deployment.parameters)
            trial = Deployment(stack, deployment.fcc)
            trial.restore(*start)
            with aws_calls(kill) as calls, pytest.raises(Killed) if kill_at else nullcontext():
                getattr(trial, step)()
            assert served_channel(trial) in (21, 22)
            with aws_calls() as retry_calls:
                getattr(trial, step)(), trial.resolve()
            assert served_channel(trial) == 22
            made = calls[: -1 if kill_at and not call_takes_effect else None] + retry_calls
            assert {each["publication"] for each in sent_events(made)} == {3}
            return calls, end_state(trial)

    every_call, clean = run(kill_at=None)
    assert len(every_call) > {"fetch": 6, "resolve": 30}[step]
    # Reads change nothing, so a kill at any call leaves what a kill just before a write does, or just after the last.
    writes = [at for at, call in enumerate(every_call, 1) if call.operation.startswith(("Put", "Delete", "BatchWrite"))]
    for kill_at, call_takes_effect in [*((at, False) for at in writes), (writes[-1], True)]:
        assert run(kill_at, call_takes_effect)[1] == clean, f"after a kill at call {kill_at}"


@pytest.mark.parametrize("moment", ["GetObject", "PutObject", "BatchWriteItem", "PutItem", "PutEvents"])
@pytest.mark.parametrize("rival_channel", [21, 22], ids=["duplicate", "newer dump"])
def test_overtaken_resolve_never_puts_older_data_live(deployment, moment, rival_channel):
    deployment.start_with(translators(3, 20))
    deployment.fcc.offer(translators(3, 21))
    deployment.fetch()
    overtaken = []

    def overtake(call, send):
        if call.operation == moment and call.parameters.get("Key") != "dump/manifest.json" and not overtaken:
            overtaken.append(True)
            deployment.ingest(translators(3, rival_channel))
        return send(call.parameters)

    with aws_calls(overtake):
        deployment.resolve()
    assert (overtaken, served_channel(deployment)) == ([True], rival_channel)
    stored = {pk.removeprefix("snapshot#") for pk, _ in deployment.item_keys() if pk.startswith("snapshot#")}
    assert stored == deployment.store.snapshots.locations() == deployment.store.control.read().locations_in_use()
    moves = [
        (each["before"][0]["channel"], each["after"][0]["channel"])
        for each in deployment.get("/v1/stations/K02A01/history")["changes"]
    ]
    assert moves in ([(20, rival_channel)], [(20, 21), (21, 22)])


def test_late_and_repeated_events_change_nothing(deployment):
    for channel in (20, 21):
        deployment.fcc.offer(translators(3, channel))
        deployment.fetch()
    assert [deployment.resolve()["outcome"] for _ in range(3)] == ["published", "nothing_new", "nothing_new"]
    assert served_channel(deployment) == 21


def test_partial_batches_lose_nothing(deployment, monkeypatch):
    def one_at_a_time(call, send):
        if not call.operation.startswith("Batch"):
            return send(call.parameters)
        ((table, request),) = call.parameters["RequestItems"].items()
        return send({"RequestItems": {table: request[:1]}}) | {"UnprocessedItems": request[1:] and {table: request[1:]}}

    monkeypatch.setattr(time, "sleep", lambda _: None)
    with aws_calls(one_at_a_time):
        deployment.ingest(translators(30))
        assert len(deployment.get("/v1/stations")["items"]) == 30
    assert sum(sk.startswith("station#") for _, sk in deployment.item_keys()) == 30


def test_endless_throttling_fails_the_run_and_publishes_nothing(deployment, monkeypatch):
    def throttle(call, send):
        throttled = call.operation == "BatchWriteItem"
        return {"UnprocessedItems": call.parameters["RequestItems"]} if throttled else send(call.parameters)

    deployment.start_with(translators(3, 20))
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with aws_calls(throttle), pytest.raises(ThrottledError):
        deployment.ingest(translators(3, 21))
    assert served_channel(deployment) == 20
    assert deployment.resolve()["outcome"] == "published"


def test_objects_that_s3_did_not_delete_fail_the_run_and_the_next_one_deletes_them(deployment):
    def delete_one(call, send):
        if call.operation != "DeleteObjects":
            return send(call.parameters)
        first, *others = call.parameters["Delete"]["Objects"]
        send(call.parameters | {"Delete": {"Objects": [first]}})
        return {"Errors": [each | {"Code": "InternalError"} for each in others]}

    deployment.parameters |= {"KeepSnapshots": "1"}
    deployment.start_with(translators(3, 20)), deployment.ingest(translators(3, 21))
    with aws_calls(delete_one), pytest.raises(ClientError, match=r"InternalError.*snapshots/00000001"):
        deployment.ingest(translators(3, 22))
    assert (served_channel(deployment), len(deployment.store.snapshots.locations())) == (22, 3)
    deployment.resolve()
    assert deployment.store.snapshots.locations() == deployment.store.control.read().locations_in_use()


def drop_events(call, send):
    return {"FailedEntryCount": 1, "Entries": []} if call.operation == "PutEvents" else send(call.parameters)


def test_event_that_eventbridge_drops_is_sent_again_and_no_reader_skips_its_changes(deployment):
    first = deployment.start_with(translators(3, 20))
    with aws_calls(drop_events), pytest.raises(EventNotSentError):
        deployment.ingest(translators(3, 21))
    seen = deployment.get("/v1/changes")
    with aws_calls() as calls:
        deployment.resolve()
    assert (seen["snapshot"], seen["items"], len(sent_events(calls))) == (first, [], 1)
    assert len(deployment.get(f"/v1/changes?since={seen['snapshot']}")["items"]) == 3


def test_repeating_a_command_that_failed_half_way_finishes_it(deployment):
    deployment.start_with(translators(3)), deployment.ingest(translators(1))
    with aws_calls(drop_events), pytest.raises(EventNotSentError):
        deployment.release()
    assert (deployment.release()["error"], len(deployment.get("/v1/changes")["items"])) == ("No snapshot is held.", 2)
