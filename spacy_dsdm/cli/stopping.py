"""Turns the signals that stop a command into an exit that cleans up."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..streaming.workers import STOP_SIGNALS

RESEND_SECONDS = 0.1


class Stopped(SystemExit):
    def __init__(self, number: int) -> None:
        super().__init__(128 + number)
        self.number = number


def _stop(number: int, _: Any) -> None:
    # `timeout` sends its signal twice, and the second must not break into the cleaning up.
    signal.signal(number, signal.SIG_IGN)
    raise Stopped(number)


def _resend(number: int) -> None:
    signal.signal(number, _stop)
    timer = threading.Timer(RESEND_SECONDS, os.kill, (os.getpid(), number))
    timer.daemon = True
    timer.start()


@contextmanager
def stopping_cleanly() -> Iterator[None]:
    """These signals would end the process on the spot, and leave its drafts behind."""
    is_main = threading.current_thread() is threading.main_thread()
    taken = [stop for stop in STOP_SIGNALS if is_main and signal.getsignal(stop) == signal.SIG_DFL]
    usual_hook = sys.unraisablehook

    def on_dropped(dropped: Any) -> None:
        # Python drops what is raised in a finaliser or a fork's hook, and the run would go on.
        if isinstance(dropped.exc_value, Stopped):
            _resend(dropped.exc_value.number)
        else:
            usual_hook(dropped)

    sys.unraisablehook = on_dropped
    for stop in taken:
        signal.signal(stop, _stop)
    try:
        yield
    finally:
        sys.unraisablehook = usual_hook
        for stop in taken:
            signal.signal(stop, signal.SIG_DFL)
