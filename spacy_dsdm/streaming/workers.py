"""Runs tasks elsewhere, a few at a time, and returns their results in order."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from ..errors import DsdmError

T = TypeVar("T")
# Enough that no worker waits while the oldest task finishes.
TASKS_PER_WORKER = 3
STOP_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def run_here(task: Callable[[], T]) -> Future[T]:
    future: Future[T] = Future()
    future.set_result(task())
    return future


@dataclass(frozen=True)
class Workers:
    submit: Callable[[Callable[[], Any]], Any] = run_here
    """Starts a task, and returns its future."""
    count: Callable[[], int] = lambda: 0
    """Asked again and again, because a cluster grows and shrinks."""

    def map(self, tasks: Iterable[Callable[[], T]]) -> Iterator[T]:
        return self.gather(map(self.submit, tasks))

    def gather(self, futures: Iterable[Any]) -> Iterator[Any]:
        """Draws futures only as results are taken, which is what bounds the memory."""
        pending: deque[Any] = deque()
        for future in futures:
            pending.append(future)
            while len(pending) > TASKS_PER_WORKER * self.count():
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


@contextmanager
def processes(n_process: int) -> Iterator[Workers]:
    if n_process == 1:
        yield Workers()
        return
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(n_process, initializer=_follow_parent)
    try:
        yield Workers(pool.submit, lambda: n_process)
    except BrokenProcessPool:
        raise DsdmError(
            "A worker process was killed, perhaps for lack of memory. Try a lower --n-process, "
            "or smaller Docs with --split."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)
        # A pool that is stopped as it starts leaves its workers, and Python would wait for them.
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A forked process inherits the parent's way of stopping, which is to clean up first.
    for stop in STOP_SIGNALS:
        if callable(signal.getsignal(stop)):
            signal.signal(stop, signal.SIG_DFL)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
