"""`tvws-rx serve`: ingests each source through the real functions, then answers HTTP until it is stopped."""

import logging
import os
import signal
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import NamedTuple

from botocore.exceptions import BotoCoreError, ClientError

from tvws_rx.download.addresses import is_remote
from tvws_rx.download.local_dump import find_station_files, find_update_files
from tvws_rx.download.providers import local_path
from tvws_rx.errors import InputError, TvwsError
from tvws_rx.local.gateway import gateway
from tvws_rx.local.mirror import mirror_of
from tvws_rx.local.servers import moto_as_aws, reserved_port, serving
from tvws_rx.local.stack import Stack
from tvws_rx.manifest import Manifest
from tvws_rx.model import Database
from tvws_rx.progress import Progress
from tvws_rx.settings import NO_UPDATES, SAME_SOURCE, Settings
from tvws_rx.store.connection import Store


class Console(NamedTuple):
    step: Progress
    problem: Callable[[str], None]
    summary: Callable[[Manifest], None]
    say: Callable[[str], None]


class _StepsToConsole(logging.Handler):
    """The functions log their steps at debug level. Their JSON is for CloudWatch, not for a terminal."""

    def __init__(self, show: Progress) -> None:
        super().__init__()
        self._show = show

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno == logging.DEBUG and "//127.0.0.1" not in record.getMessage():
            self._show(record.getMessage())


def serve_sources(
    sources: Sequence[str],
    database: Database | None,
    updates: str,
    settings: Settings,
    port: int,
    dynamodb_url: str | None,
    console: Console,
) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as cleanup:
        reserved = cleanup.enter_context(reserved_port(port))
        console.step("Starting a local stand-in for AWS")
        cleanup.enter_context(moto_as_aws())
        stack = _create_stack(cleanup, dynamodb_url, settings, console)
        store = Store(stack.environment("resolve"))
        for source in sources:
            try:
                _ingest(stack, store, source, database, updates, console)
            except InputError as error:
                if not store.control.read().decided_sequence:
                    raise
                console.problem(f"{source} is refused, and what was published stays: {error}")
        url = cleanup.enter_context(serving(gateway(stack), reserved))
        console.say(f"Serving on {url} (the map), with {url}/docs and {url}/v1/status. Ctrl-C stops it.")
        while True:
            time.sleep(1)


def _create_stack(cleanup: ExitStack, dynamodb_url: str | None, settings: Settings, console: Console) -> Stack:
    os.environ["POWERTOOLS_METRICS_DISABLED"] = "true"
    if dynamodb_url:
        os.environ["AWS_ENDPOINT_URL_DYNAMODB"] = dynamodb_url
    os.environ["AWS_MAX_ATTEMPTS"] = "2"  # A wrong address should fail in seconds.
    stack = Stack()
    stack.parameters.update(
        Waivers=",".join(map(str, settings.waived_facility_ids)),
        ProtectMovedSources=str(settings.protect_moved_sources).lower(),
        UpdateColumns=";".join(f"{table}={','.join(names)}" for table, names in settings.columns.items()),
        LiveCacheSeconds="0",
    )
    try:
        cleanup.enter_context(stack.created())
    except (BotoCoreError, ClientError, ValueError) as error:
        raise TvwsError(f"Cannot create a table at {dynamodb_url or 'moto'}: {error}") from error
    for function in ("fetch", "resolve"):
        stack.module(function)
        logger = logging.getLogger(function)
        logger.handlers = [_StepsToConsole(console.step)]
        logger.setLevel(logging.DEBUG)
    return stack


def _ingest(stack: Stack, store: Store, source: str, database: Database | None, updates: str, console: Console) -> None:
    console.step(f"Ingesting {source}")
    updates = source if updates == SAME_SOURCE else updates
    with ExitStack() as mirrors:
        source_url, updates_url = source, updates
        if not is_remote(source):
            dump = find_station_files(local_path(source), database)
            source_url, database = mirrors.enter_context(mirror_of(dump.files)), dump.database
        if updates != NO_UPDATES and not is_remote(updates):
            updates_url = mirrors.enter_context(mirror_of(find_update_files(local_path(updates))))
        stack.parameters.update(Source=source_url, Stations=database or "cdbs", Updates=updates_url)
        try:
            fetched = stack.invoke("fetch", {})
        except InputError as error:
            raise InputError(str(error).replace(updates_url, updates).replace(source_url, source)) from error
    if fetched["kept_copies"]:
        console.problem(f"{source} lacks {', '.join(fetched['kept_copies'])}, so the last copy is used.")

    outcome = stack.invoke("resolve", {})
    control = store.control.read()
    if outcome["outcome"] == "published" and control.live:
        console.summary(store.snapshots.manifest(control.live.location))
    elif outcome["outcome"] == "held":
        console.problem(
            f"{source} is held: {' '.join(outcome['held_because'])} `tvws-rx release --port PORT` makes it live."
        )
    else:
        console.say(f"{source} changes nothing.")
