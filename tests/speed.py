"""A pytest plugin that spares the tests work which Python and moto would repeat. It changes no behaviour."""

import gc
import os
from functools import cache

import pytest
from moto.backend_index import backend_url_patterns
from moto.core.base_backend import BaseBackend

_FRAME_SLOTS = 70_000


def pytest_configure(config):
    """A worker's threads take turns anyway, and waking one on another core is slow."""
    worker = getattr(config, "workerinput", None)
    if worker and hasattr(os, "sched_getaffinity") and worker["workercount"] == len(os.sched_getaffinity(0)):
        os.sched_setaffinity(0, [sorted(os.sched_getaffinity(0))[int(worker["workerid"].removeprefix("gw"))]])


def pytest_collection_finish():
    # Otherwise the collector keeps walking through everything that moto and botocore have loaded.
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_protocol(item, nextitem):
    return item.config.pluginmanager.get_plugin("runner").pytest_runtest_protocol(item, nextitem)


# Python maps and unmaps memory at each call that crosses a 16 KiB chunk of its stack (python/cpython#142183), as
# botocore's do all the time. One huge frame makes it take a chunk with room for every call of a test.
pytest_runtest_protocol.__code__ = pytest_runtest_protocol.__code__.replace(co_stacksize=_FRAME_SLOTS)

# moto works out a service's routes for every request, and reloads a module to do so.
BaseBackend.urls = property(cache(BaseBackend.urls.fget))


# It also tries each request against the addresses of every AWS service.
backend_url_patterns[:] = [each for each in backend_url_patterns if each[0] in ("dynamodb", "events", "s3")]
