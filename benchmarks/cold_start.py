"""The api function's cold start, from the output of `sam build`."""

import json
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from benchmarks.answering import api_event
from benchmarks.last_release import checked_out
from benchmarks.measuring import Run, in_turns, median_run, report
from tools.local_stack import MAKE_CONTEXT, stack_offering
from tools.sam_build import built, run_on
from tvws_rx.local.stack import Stack
from tvws_rx.local.template import load_template

_BARE_HANDLER = """
import os, boto3
from aws_lambda_powertools import Logger
from aws_lambda_powertools.event_handler import APIGatewayHttpResolver
logger, app, client = Logger(), APIGatewayHttpResolver(), boto3.client("dynamodb")
@app.get("/v1/stations/<key>")
def read(key):
    return client.get_item(TableName=os.environ["TABLE_NAME"], Key={"pk": {"S": "fetch"}, "sk": {"S": "last"}})["Item"]
lambda_handler = app.resolve
"""
_TIMED = """
import json, sys, time
event, start = json.load(sys.stdin), time.perf_counter()
{handler}
assert lambda_handler(event, None)["statusCode"] == 200
# The peak that getrusage gives starts at the parent's size.
peak_kb = next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(time.perf_counter() - start, int(peak_kb) * 1024 / 1e6)
"""
_OURS = "from app import lambda_handler"
_INVOKED = f"{MAKE_CONTEXT}\n{_OURS}\nprint(lambda_handler({{}}, context))"
_SPOT = {"lat": 40.76, "lon": -111.89}


def cold(data: Path, scratch: Path) -> None:
    print("Import and first request, from the read-only build on Python 3.13, median of 15")
    with built() as build, built(checked_out(scratch / "release")) as old_build:
        with stack_offering(data / "national", data / "terrain") as stack:
            stack.invoke("fetch", {})
            stack.invoke("resolve", {})
            _beside_a_bare_handler(build, stack)
            _of_channels(build, stack)
        # An earlier release cannot read what this one stores, so both read what that one did.
        with stack_offering(data / "national", data / "terrain") as stack:
            for function in ("fetch", "resolve"):
                run_on(old_build, function, _INVOKED, "", stack.environment(function))
            _beside_the_last_release(build, old_build, stack)


def _run(build: Path, stack: Stack, handler: str, path: str, query: Mapping[str, float] | None = None) -> Run:
    script, event = _TIMED.format(handler=handler), json.dumps(api_event(path, query))
    return Run(*map(float, run_on(build, "api", script, event, stack.environment("api")).split()))


def _beside_a_bare_handler(build: Path, stack: Stack) -> None:
    contenders = {
        "bare": partial(_run, build, stack, _BARE_HANDLER, "/v1/stations/127707"),
        "ID": partial(_run, build, stack, _OURS, "/v1/stations/127707"),
        "call sign": partial(_run, build, stack, _OURS, "/v1/stations/W22CV-D"),
    }
    seconds = {name: median_run(runs).seconds for name, runs in in_turns(contenders, rounds=15).items()}
    report("bare Powertools and boto3 handler with one read", seconds["bare"], "s")
    for key in ("ID", "call sign"):
        report(f"api function, by {key} / bare handler", seconds[key] / seconds["bare"], "x", 1.3)


def _of_channels(build: Path, stack: Stack) -> None:
    settings, question = load_template()["Resources"]["ApiFunction"]["Properties"], {**_SPOT, "height_m": 30}
    run = median_run([_run(build, stack, _OURS, "/v1/channels", question) for _ in range(15)])
    report("/v1/channels", run.seconds, "s", settings["Timeout"] / 2)
    report("its peak memory", run.peak_mb, "MB", settings["MemorySize"] / 2)


def _beside_the_last_release(build: Path, old_build: Path, stack: Stack) -> None:
    for path, query in (("/v1/stations/127707", None), ("/v1/restrictions", _SPOT)):
        contenders = {
            name: partial(_run, each, stack, _OURS, path, query) for name, each in (("old", old_build), ("new", build))
        }
        before, now = map(median_run, in_turns(contenders, rounds=31).values())
        report(f"{path} / release 1.1.0, median of 31", now.seconds / before.seconds, "x", 1)
