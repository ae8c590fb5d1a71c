"""Shares slow work on a long list among the machine's cores."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from tvws_rx.errors import TvwsError

T = TypeVar("T")
R = TypeVar("R")

# Each worker keeps its own terrain in memory.
_MOST_WORKERS = 4
_PARTS_PER_WORKER = 3
_FEWEST_WORTH_SHARING = 500

# In a worker, what it does. It is inherited by forking, as it could not be pickled.
_work: list[Callable[[Any], Any]] = []


@contextmanager
def shared_out(work: Callable[[T], R], key: Callable[[T], float]) -> Iterator[Callable[[Sequence[T]], list[R]]]:
    """Yields a function that does `work` on each item, and keeps their order. Items with like keys share a worker."""
    # Forking is missing or unsafe elsewhere.
    workers = min(_MOST_WORKERS, len(os.sched_getaffinity(0))) if sys.platform == "linux" else 1
    if workers == 1:
        yield lambda items: list(map(work, items))
        return
    with ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _start_worker, (work,)) as pool:

        def on_each(items: Sequence[T]) -> list[R]:
            if len(items) < _FEWEST_WORTH_SHARING:
                return list(map(work, items))
            order = sorted(range(len(items)), key=lambda at: key(items[at]))
            part = 1 + len(items) // (workers * _PARTS_PER_WORKER)
            try:
                results = dict(zip(order, pool.map(_do_work, [items[at] for at in order], chunksize=part), strict=True))
            except BrokenProcessPool:
                raise TvwsError("A worker was killed, perhaps for want of memory. Nothing was written.") from None
            return [results[at] for at in range(len(items))]

        yield on_each


def _start_worker(work: Callable[[Any], Any]) -> None:
    # Ctrl-C is for the command to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _work.append(work)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A command that is killed cannot stop its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _do_work(item: object) -> Any:
    return _work[0](item)
