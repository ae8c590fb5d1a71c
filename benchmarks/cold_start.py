"""The api function's cold start, from the output of `sam build`."""

import json
import statistics
from functools import partial
from pathlib import Path

from benchmarks.answering import api_event
from benchmarks.measuring import in_turns, report
from tools.local_stack import stack_offering
from tools.sam_build import built, run_on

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
print(time.perf_counter() - start)
"""


def cold(data: Path, _scratch: Path) -> None:
    print("Import and first station lookup, from the read-only build on Python 3.13, median of 15")
    with built() as build, stack_offering(data / "national", data / "terrain") as stack:
        stack.invoke("fetch", {})
        stack.invoke("resolve", {})

        def seconds_of(handler: str, key: str) -> float:
            script, event = _TIMED.format(handler=handler), json.dumps(api_event(f"/v1/stations/{key}"))
            return float(run_on(build, "api", script, event, stack.environment("api")))

        contenders = {
            "bare": partial(seconds_of, _BARE_HANDLER, "127707"),
            "ID": partial(seconds_of, "from app import lambda_handler", "127707"),
            "call sign": partial(seconds_of, "from app import lambda_handler", "W22CV-D"),
        }
        seconds = {name: statistics.median(times) for name, times in in_turns(contenders, rounds=15).items()}
    report("bare Powertools and boto3 handler with one read", seconds["bare"], "s")
    for key in ("ID", "call sign"):
        report(f"api function, by {key} / bare handler", seconds[key] / seconds["bare"], "x", 1.3)
