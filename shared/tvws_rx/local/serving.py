"""`tvws-rx serve`: ingests each dump through the real functions, then answers HTTP until it is stopped."""

import logging
import os
import re
import signal
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from botocore.exceptions import BotoCoreError, ClientError
from msgspec.structs import replace

from tvws_rx.certified import lists
from tvws_rx.download.addresses import is_remote, lists_provider, local_path, updates_provider, without_login
from tvws_rx.download.local_dump import find_station_files, find_update_files
from tvws_rx.download.providers import local_lists
from tvws_rx.download.tile_supplies import open_terrain
from tvws_rx.errors import InputError, TvwsError
from tvws_rx.local.gateway import gateway
from tvws_rx.local.mirror import mirror_of, tile_server
from tvws_rx.local.servers import moto_as_aws, reserved_port, serving
from tvws_rx.local.stack import Stack
from tvws_rx.manifest import Manifest
from tvws_rx.progress import Progress
from tvws_rx.settings import NO_LISTS, NO_TERRAIN, NO_UPDATES, RunOptions, Settings
from tvws_rx.store.connection import Store
from tvws_rx.store.fetched import SITES_FILE, SUPPLIED_PREFIX
from tvws_rx.user_files.sites import read_sites_file

# A home connection may need far longer than Lambda allows.
_FETCH_TIMEOUT_S = 24 * 3600


class Console(NamedTuple):
    progress: Progress
    problem: Callable[[str], None]
    summary: Callable[[Manifest], None]
    say: Callable[[str], None]


def serve_dumps(
    providers: Sequence[str], options: RunOptions, port: int, dynamodb_url: str | None, console: Console
) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if options.sites:
        read_sites_file(Path(options.sites))
    with suppress(KeyboardInterrupt), ExitStack() as cleanup:
        reserved = cleanup.enter_context(reserved_port(port))
        console.progress.say("Starting a local stand-in for AWS")
        cleanup.enter_context(moto_as_aws())
        stack = _create_stack(cleanup, dynamodb_url, options.settings, console.progress)
        store = Store(stack.environment("resolve"))
        if options.sites:
            store.objects.upload(SUPPLIED_PREFIX + SITES_FILE, Path(options.sites))
        for provider in providers:
            try:
                _ingest(stack, store, provider, options, console)
            except InputError as error:
                if not store.control.read().decided_sequence:
                    raise
                console.problem(f"{without_login(provider)} is refused, and what was published stays: {error}")
        url = cleanup.enter_context(serving(gateway(stack), reserved))
        console.say(f"Serving on {url} (the map), with {url}/docs and {url}/v1/status. Ctrl-C stops it.")
        while True:
            time.sleep(1)


def _create_stack(cleanup: ExitStack, dynamodb_url: str | None, settings: Settings, progress: Progress) -> Stack:
    os.environ["POWERTOOLS_METRICS_DISABLED"] = "true"
    if dynamodb_url:
        os.environ["AWS_ENDPOINT_URL_DYNAMODB"] = dynamodb_url
    os.environ["AWS_MAX_ATTEMPTS"] = "2"  # A wrong address should fail in seconds.
    stack = Stack()
    stack.parameters.update(
        Waivers=",".join(map(str, (*settings.waived_facility_ids, *settings.waived_call_signs))),
        ProtectMovedSources=str(settings.protect_moved_sources).lower(),
        UpdateColumns=";".join(f"{table}={','.join(names)}" for table, names in settings.columns.items()),
    )
    try:
        cleanup.enter_context(stack.created())
    except (BotoCoreError, ClientError, ValueError) as error:
        raise TvwsError(f"Cannot create a table at {dynamodb_url or 'moto'}: {error}") from error
    for function in ("fetch", "resolve"):
        # Their JSON logs are for CloudWatch. Their steps go to the terminal instead.
        vars(stack.module(function)["progress"]).update(vars(progress))
        logging.getLogger(function).handlers = [logging.NullHandler()]
    return stack


def _ingest(stack: Stack, store: Store, provider: str, options: RunOptions, console: Console) -> None:
    name = without_login(provider)
    console.progress.say(f"Ingesting {name}")
    updates = updates_provider(options.updates, provider)
    with ExitStack() as mirrors:
        source_url, updates_url, terrain_url, warnings = provider, updates, NO_TERRAIN, []
        # Messages name what the user gave, and not the mirror that stands in for it.
        stands_for = {}
        lists_url = options.certified if is_remote(provider) or is_remote(options.certified) else NO_LISTS
        if (list_files := local_lists(options, provider)) is not None:
            lists_url = mirrors.enter_context(mirror_of(list_files))
            stands_for[lists_url] = lists_provider(options.certified, provider, options.stations)
        if not is_remote(provider):
            list_names = lists.ALL if is_remote(options.certified) else list_files or ()
            dump = find_station_files(local_path(provider), options.stations, list_names)
            source_url, warnings = mirrors.enter_context(mirror_of(dump.files)), list(dump.warnings)
            stands_for[source_url] = provider
        if updates != NO_UPDATES and not is_remote(updates):
            updates_url = mirrors.enter_context(mirror_of(find_update_files(local_path(updates))))
            stands_for[updates_url] = updates
        if supply := open_terrain(options.terrain, provider):
            terrain_url = mirrors.enter_context(tile_server(supply))
            stands_for[terrain_url] = supply.place

        def as_given(message: str) -> str:
            return re.sub(r"http://127\.0\.0\.1:\d+", lambda found: stands_for.get(found[0], found[0]), message)

        stack.parameters.update(
            Source=source_url, Stations=options.stations, Updates=updates_url, Terrain=terrain_url, Certified=lists_url
        )
        try:
            fetched = stack.invoke("fetch", {}, _FETCH_TIMEOUT_S)
        except InputError as error:
            raise InputError(as_given(str(error))) from error
        if fetched["kept_copies"]:
            console.problem(f"{name} lacks {', '.join(fetched['kept_copies'])}, so the last copy is used.")
        for warning in (*warnings, *fetched["warnings"]):
            console.problem(as_given(warning))
        outcome = stack.invoke("resolve", {})

    control = store.control.read()
    if outcome["outcome"] == "published" and control.live:
        manifest = store.snapshots.manifest(control.live.location)
        console.summary(replace(manifest, warnings=tuple(map(as_given, manifest.warnings))))
    elif outcome["outcome"] == "held":
        console.problem(
            f"{name} is held: {' '.join(outcome['held_because'])} `tvws-rx release --port PORT` makes it live."
        )
    else:
        console.say(f"{name} changes nothing.")
