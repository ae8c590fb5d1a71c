"""The generated schema: it is current, and the API keeps to it under fuzzing and in the examples."""

import json
import os
import re
import shlex
import shutil
import subprocess

import pytest
import schemathesis
import urllib3
from hypothesis import settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.helpers import ROOT

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
SCHEMA_FILE = ROOT / "docs" / "openapi.json"
schema = schemathesis.openapi.from_path(SCHEMA_FILE)


@schema.parametrize()
@settings(max_examples=30)
def test_any_request_gets_a_documented_answer(served_sample, case):
    case.call_and_validate(base_url=served_sample, checks=CHECKS, allow_redirects=False)


@pytest.mark.parametrize("station", ["Q07BA-D", "Q28AF", "Q19CF-D", "Q38DA-D"])
@pytest.mark.parametrize("path", ["/v1/stations/{station}", "/v1/stations/{station}/history"])
def test_real_stations_keep_to_the_schema(served_sample, path, station):
    case = schema[path]["GET"].Case(path_parameters={"station": station})
    assert case.call_and_validate(base_url=served_sample, checks=CHECKS).status_code == 200


def test_schema_in_the_docs_is_current(served_sample):
    served = urllib3.request("GET", f"{served_sample}/openapi.json").json()
    assert json.loads(SCHEMA_FILE.read_text()) == served, "docs/development.md says how to update it"


@pytest.mark.skipif(not (shutil.which("curl") or os.environ.get("CI")), reason="curl is not on the PATH")
@pytest.mark.parametrize("example", re.findall(r"^curl .*", (ROOT / "docs/api.md").read_text(), re.MULTILINE))
def test_curl_example_is_answered(served_sample, example):
    command = shlex.split(example.replace("http://127.0.0.1:8000", served_sample))
    assert "snapshot" in json.loads(subprocess.check_output([*command, "--silent", "--fail", "--noproxy", "*"]))
