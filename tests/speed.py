"""A pytest plugin that spares the tests work which Python and moto would repeat. No check depends on it."""

import atexit
import gc
import os
from functools import cache

import pytest

_FRAME_SLOTS = 70_000

# Otherwise the collector keeps walking through everything that moto and botocore have loaded.
gc.set_threshold(100_000, 20, 100)
atexit.register(gc.freeze)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_configure(config):
    """A worker keeps to one core. Its threads take turns anyway, and waking one on another core is slow."""
    worker = getattr(config, "workerinput", None)
    if worker and hasattr(os, "sched_getaffinity") and worker["workercount"] == len(os.sched_getaffinity(0)):
        os.sched_setaffinity(0, [sorted(os.sched_getaffinity(0))[int(worker["workerid"].removeprefix("gw"))]])


def pytest_collection_finish():
    from moto.backend_index import backend_url_patterns
    from moto.core.base_backend import BaseBackend

    # For each request, moto tries the addresses of every AWS service, and reloads a module to work out the routes.
    backend_url_patterns[:] = [each for each in backend_url_patterns if each[0] in ("dynamodb", "events", "s3")]
    BaseBackend.urls = property(cache(BaseBackend.urls.fget))
    gc.freeze()


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_protocol(item, nextitem):
    """Runs each test under one huge frame, so that Python takes a chunk of stack with room for all of its calls.

    It maps and unmaps memory at each call that crosses the end of a chunk: python/cpython#142183.
    """
    return item.config.pluginmanager.get_plugin("runner").pytest_runtest_protocol(item, nextitem)


pytest_runtest_protocol.__code__ = pytest_runtest_protocol.__code__.replace(co_stacksize=_FRAME_SLOTS)
