"""The api function on the national data: warm handler time, and its cold start."""

import json
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any
from unittest import mock

from aws_lambda_powertools.event_handler import APIGatewayHttpResolver

from benchmarks.measuring import in_turns, report
from benchmarks.stack import stack_with_fetched
from tvws_rx.geo.territory import in_us_territory
from tvws_rx.local.stack import Stack
from tvws_rx.local.template import STACK_FOLDER
from tvws_rx.store.connection import Store
from tvws_rx.store.items import Items

Event = dict[str, Any]

_CALLS = 1000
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
_COLD_START = """
import json, sys, time
event, start, scope = json.loads(sys.argv[2]), time.perf_counter(), {}
exec(sys.argv[1], scope)
assert scope["lambda_handler"](event, None)["statusCode"] == 200
print(time.perf_counter() - start)
"""


def api(data: Path, _scratch: Path) -> None:
    with stack_with_fetched(data / "national") as stack:
        stack.invoke("resolve", {})
        _warm(stack)
        _cold(stack)


def _event(path: str, query: Mapping[str, float] | None = None, body: object = None) -> Event:
    event: Event = json.loads((STACK_FOLDER / "events/api.json").read_text())
    event |= {"rawPath": path, "queryStringParameters": {name: str(value) for name, value in (query or {}).items()}}
    if body:
        event["requestContext"]["http"]["method"], event["body"] = "POST", json.dumps(body)
    return event


def _seconds(handler: Callable[[Event, Any], Event], events: Sequence[Event]) -> float:
    start = time.perf_counter()
    statuses = {handler(event, None)["statusCode"] for event in events}
    seconds = time.perf_counter() - start
    if statuses != {200}:
        raise RuntimeError(f"The handler answered {statuses}.")
    return seconds


def _empty_route(validation: bool) -> Callable[[Event, Any], Event]:
    resolver = APIGatewayHttpResolver(enable_validation=validation)

    @resolver.get("/empty")
    def empty() -> dict[str, str]:
        return {}

    return resolver.resolve


def _warm(stack: Stack) -> None:
    print("Warm handler time, store time apart, median of 15 rounds of 1,000 calls")
    store, chance = Store(stack.environment("api")), random.Random(1)
    stations = chance.sample(store.snapshots.catalog(store.control.read().served()[0].location).stations, _CALLS)
    anywhere = ({"lat": chance.uniform(25, 49), "lon": chance.uniform(-125, -67)} for _ in range(10 * _CALLS))
    points = {
        "anywhere in the lower 48": [each for each in anywhere if in_us_territory(each["lat"], each["lon"])][:_CALLS],
        "within 30 km of a station": [
            {"lat": site.latitude + chance.uniform(-0.19, 0.19), "lon": site.longitude + chance.uniform(-0.19, 0.19)}
            for site in (station.transmitter_sites[0] for station in stations)
        ],
    }
    handler, empty = stack.module("api")["lambda_handler"], [_event("/empty")] * _CALLS
    contenders = {
        "empty": partial(_seconds, _empty_route(validation=True), empty),
        "bare": partial(_seconds, _empty_route(validation=False), empty),
        "station": partial(_seconds, handler, [_event(f"/v1/stations/{each.facility_id}") for each in stations]),
    }
    for where, places in points.items():
        contenders[where] = partial(_seconds, handler, [_event("/v1/restrictions", place) for place in places])
        contenders[f"batch {where}"] = partial(_seconds, handler, [_event("/v1/restrictions", body={"points": places})])
    # The uncounted first round fills this cache, which then stands in for DynamoDB.
    with mock.patch.object(Items, "get", cache(Items.get)):
        seconds = {name: statistics.median(times) for name, times in in_turns(contenders, rounds=15).items()}

    report("empty Powertools route, validation on", seconds["empty"] * 1e6 / _CALLS, "us")
    report("empty Powertools route, validation off", seconds["bare"] * 1e6 / _CALLS, "us")
    for name, label in (("station", "station lookup"), *((where, f"point {where}") for where in points)):
        report(f"{label} / empty, validation on", seconds[name] / seconds["empty"], "x", 3)
        report(f"{label} / empty, validation off", seconds[name] / seconds["bare"], "x")
    for where in points:
        report(f"batch of 1,000 {where} / single calls", 100 * seconds[f"batch {where}"] / seconds[where], "%", 10)


def _cold_seconds(source: str, event: Event) -> float:
    return float(subprocess.check_output([sys.executable, "-c", _COLD_START, source, json.dumps(event)]))


def _cold(stack: Stack) -> None:
    print("Import and first station lookup, in a new process, median of 15")
    ours = (STACK_FOLDER / "functions/api/app.py").read_text()
    contenders = {
        "bare": partial(_cold_seconds, _BARE_HANDLER, _event("/v1/stations/127707")),
        "ID": partial(_cold_seconds, ours, _event("/v1/stations/127707")),
        "call sign": partial(_cold_seconds, ours, _event("/v1/stations/W22CV-D")),
    }
    stack.module("api")
    seconds = {name: statistics.median(times) for name, times in in_turns(contenders, rounds=15).items()}
    report("bare Powertools and boto3 handler with one read", seconds["bare"], "s")
    for key in ("ID", "call sign"):
        report(f"api function, by {key} / bare handler", seconds[key] / seconds["bare"], "x", 1.3)
