"""What a release stored opens in every later one.

format-N.json.gz is a whole table and bucket, with the API's answers at the time. Never remake one: add the next
with `python -m tests.store.test_stored_formats` when the format version goes up.
"""

import base64
import gzip
import json
from pathlib import Path

import boto3
import pytest
from moto import mock_aws

from tests.deployment import Deployment
from tests.helpers import translators
from tools.dump_builder import HOME, away
from tvws_rx.errors import TvwsError
from tvws_rx.local.servers import isolate_from_aws
from tvws_rx.versions import FORMAT_VERSION

FOLDER = Path(__file__).parent
URLS = [
    *("/v1/stations", "/v1/stations/k02a01", "/v1/stations/K02A01/history", "/v1/findings", "/v1/changes"),
    *("/v1/artifacts", "/v1/restrictions?lat=46&lon=-110"),
]


def still_says(old, new):
    """Later releases may add fields."""
    if isinstance(old, dict):
        return all(key in new and still_says(value, new[key]) for key, value in old.items())
    return len(old) == len(new) and all(map(still_says, old, new)) if isinstance(old, list) else old == new


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_stored_deployment_is_served_and_carries_on(deployment, version):
    stored = json.loads(gzip.decompress((FOLDER / f"format-{version}.json.gz").read_bytes()))
    for item in stored["items"]:
        boto3.client("dynamodb").put_item(TableName=deployment.stack.name, Item=item)
    for key, content in stored["objects"].items():
        deployment.store.objects.write(key, base64.b64decode(content), "")
    assert [url for url, answer in stored["answers"].items() if not still_says(answer, deployment.get(url))] == []
    assert deployment.get("/v1/status")["held"]["snapshot"] == deployment.release()["live"]
    assert deployment.roll_back()["live"] == stored["answers"]["/v1/stations"]["snapshot"]
    assert deployment.ingest(translators(4, 30, updates=4))["outcome"] == "published"


def test_newer_format_is_refused_and_left_alone(deployment):
    item = {"pk": {"S": "control"}, "sk": {"S": "control"}, "format_version": {"N": "99"}, "body": {"S": "{}"}}
    boto3.client("dynamodb").put_item(TableName=deployment.stack.name, Item=item)
    with pytest.raises(TvwsError, match="has format version 99"):
        deployment.ingest(translators(1))
    assert deployment.object_keys("snapshots/") == []


def store_this_format():
    isolate_from_aws()
    with mock_aws(), Deployment.started() as deployment:
        second = translators(3, 21).translator("K03BB", cdbs_source=7).update("K02A01", "s", history=True)
        for dump in (
            translators(3),
            second.update("K02A01", "v", "KAAA-TV", receive_at=away(HOME, 9, 4)),
            translators(1),
        ):
            deployment.ingest(dump)
        stored = {
            "items": boto3.client("dynamodb").scan(TableName=deployment.stack.name)["Items"],
            "objects": {
                key: base64.b64encode(deployment.store.objects.read(key)).decode() for key in deployment.object_keys()
            },
            "answers": {url: deployment.get(url) for url in URLS},
        }
    with (FOLDER / f"format-{FORMAT_VERSION}.json.gz").open("xb") as file:
        file.write(gzip.compress(json.dumps(stored).encode()))


if __name__ == "__main__":
    store_this_format()
