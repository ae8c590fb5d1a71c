"""Reads and plain S3 writes that go straight to moto's models, with no request to sign, route and parse.

They are for tests that make thousands of them. Conditional writes, deletes and all else still go the whole way.
"""

import io
from contextlib import contextmanager
from datetime import UTC
from unittest import mock

from botocore.client import BaseClient
from moto.core import DEFAULT_ACCOUNT_ID
from moto.dynamodb.models import dynamodb_backends
from moto.s3.models import s3_backends

from tvws_rx.local.stack import REGION


def _s3():
    return s3_backends[DEFAULT_ACCOUNT_ID]["aws"]


def _put_object(given):
    if given.keys() & {"IfMatch", "IfNoneMatch"}:
        return None
    body = given["Body"]
    key = _s3().put_object(given["Bucket"], given["Key"], body if isinstance(body, bytes) else body.read())
    return {"ETag": key.etag}


def _get_object(given):
    key = _s3().get_object(given["Bucket"], given["Key"])
    return key and {"Body": io.BytesIO(key.value), "ETag": key.etag, "ContentLength": key.size}


def _list_objects(given):
    keys = _s3().get_bucket(given["Bucket"]).keys
    names = sorted(name for name in keys if name.startswith(given["Prefix"]))
    return {"Contents": [{"Key": each, "LastModified": keys[each].last_modified.replace(tzinfo=UTC)} for each in names]}


def _get_item(given):
    item = dynamodb_backends[DEFAULT_ACCOUNT_ID][REGION].get_item(given["TableName"], given["Key"])
    return item and {"Item": item.to_json()["Attributes"]}


_SHORTCUTS = {"PutObject": _put_object, "GetObject": _get_object, "ListObjectsV2": _list_objects, "GetItem": _get_item}


@contextmanager
def moto_shortcuts():
    make_call = BaseClient._make_api_call

    def call(client, operation, parameters):
        answer = _SHORTCUTS[operation](parameters) if operation in _SHORTCUTS else None
        return answer or make_call(client, operation, parameters)

    with mock.patch.object(BaseClient, "_make_api_call", call):
        yield
