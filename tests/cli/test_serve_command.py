"""`tvws-rx serve`, `release` and `rollback`, as whole processes."""

import hashlib
import json
import socket
import subprocess
import sys

import boto3
import pytest
import urllib3
from click.testing import CliRunner

from tests.deployment import FakeFcc
from tests.helpers import translators
from tests.server import COMMAND, running_server
from tvws_rx.cli import main
from tvws_rx.local.servers import moto_as_aws, reserved_port, serving


def get(url):
    return urllib3.request("GET", url).json()


def run(*arguments):
    return subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=120, check=False)


def test_national_dump_is_served_with_the_same_artifacts_as_resolve_writes(data, tmp_path):
    run("resolve", data / "national-2014", "--out", tmp_path)
    with running_server(data / "national-2014") as server:
        (protection,) = get(f"{server.url}/v1/stations/W22CV-D")["protections"]
        assert (protection["channel"], protection["source"]["call_sign"]) == (33, "WNPB-TV")
        for artifact in get(f"{server.url}/v1/artifacts")["items"]:
            downloaded = urllib3.request("GET", server.url + artifact["url"]).data
            assert hashlib.sha256(downloaded).hexdigest() == artifact["sha256"]
            written = (tmp_path / artifact["name"]).read_bytes()
            if artifact["name"] == "manifest.json":
                downloaded, written = (json.loads(each) | {"created_at": None} for each in (downloaded, written))
            assert downloaded == written
        assert len(urllib3.request("GET", f"{server.url}/map/zones").data) < 200_000


def test_sources_are_ingested_in_turn_and_the_operator_can_release_and_roll_back(tmp_path):
    good, short, broken = (translators(count).write(tmp_path / str(count)) for count in (10, 5, 11))
    (broken / "facility.zip").write_bytes(b"junk")
    with running_server(good, short, broken) as server:
        assert "is held: 5 of 10 live protections would be lost" in server.output
        assert "is refused, and what was published stays: facility.zip is not a zip file" in server.output
        counts, port = [], server.url.rpartition(":")[2]
        for command in ("release", "rollback"):
            assert (
                run(command, "--port", port).stdout
                == f"Snapshot {get(server.url + '/v1/status')['snapshot']} is live.\n"
            )
            counts.append(len(get(f"{server.url}/v1/stations")["items"]))
        assert counts == [5, 10]
        assert run("release", "--port", port).stderr == "Error: No snapshot is held.\n"


def test_web_page_cannot_send_an_operators_command(served_sample):
    url = f"{served_sample}/2015-03-31/functions/local-resolve/invocations"
    assert urllib3.request("POST", url, json={"action": "rollback"}, headers={"Origin": "null"}).status == 404


def test_oversized_body_is_refused(served_sample):
    assert urllib3.request("POST", f"{served_sample}/v1/restrictions", body=b" " * 20_000_000).status == 413


def test_users_own_aws_settings_are_never_used(monkeypatch):
    stand_in = FakeFcc()
    with serving(stand_in) as url:
        for name in ("AWS_ENDPOINT_URL", "AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL_DYNAMODB"):
            monkeypatch.setenv(name, url)
        monkeypatch.setenv("AWS_PROFILE", "production")
        with running_server() as server:
            assert get(f"{server.url}/v1/status")["counts"]["stations"] == 30
    assert stand_in.log == []


def test_flag_puts_the_table_at_an_endpoint_of_the_users_own():
    with moto_as_aws() as url:
        dynamodb = boto3.client("dynamodb")
        with running_server("--endpoint-url", url):
            (table,) = dynamodb.list_tables()["TableNames"]
            assert dynamodb.scan(TableName=table)["Count"] > 30
        assert dynamodb.list_tables()["TableNames"] == []


def test_unusable_source_or_port_stops_it_with_a_message(tmp_path):
    source = translators(1).write(tmp_path)
    (source / "ws_translator_data.zip").unlink()
    with socket.create_server(("127.0.0.1", 0)) as busy:
        results = [run("serve", source, "--port", 0), run("serve", "--port", busy.getsockname()[1])]
    assert [(each.returncode, "Traceback" in each.stderr) for each in results] == [(1, False)] * 2
    assert f"ws_translator_data.zip is missing from {source}" in results[0].stderr
    assert "Choose another with --port" in results[1].stderr


def test_command_with_no_server_to_take_it_says_so():
    with reserved_port(0) as unanswered:
        result = run("release", "--port", unanswered.getsockname()[1])
    assert (result.returncode, "No `tvws-rx serve` is running on port" in result.stderr) == (1, True)


@pytest.mark.parametrize(("command", "extra"), [("serve", "local"), ("release", "aws")])
def test_without_its_extra_a_command_says_what_to_install(monkeypatch, command, extra):
    for name in [name for name in sys.modules if name.startswith(("tvws_rx.local", "tvws_rx.cli.operator_calls"))]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "boto3", None)
    assert f"pip install '.[{extra}]'" in CliRunner().invoke(main, [command]).stderr
