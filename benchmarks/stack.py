"""The local stack with a dump fetched into it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tvws_rx.download.local_dump import find_station_files, find_update_files
from tvws_rx.local.mirror import mirror_of
from tvws_rx.local.servers import moto_as_aws
from tvws_rx.local.stack import Stack


@contextmanager
def stack_with_fetched(folder: Path) -> Iterator[Stack]:
    os.environ.update(POWERTOOLS_METRICS_DISABLED="true", POWERTOOLS_LOG_LEVEL="ERROR")
    files = {**find_station_files(folder, "auto").files, **find_update_files(folder)}
    with moto_as_aws(), Stack().created() as stack, mirror_of(files) as url:
        stack.parameters["Source"] = url
        stack.invoke("fetch", {})
        yield stack
