"""A signal stops a command, wherever it lands."""

import os
import signal
import subprocess
import sys

import pytest

PROGRAM = """
import os, signal, time, weakref
from spacy_dsdm.cli.stopping import stopping_cleanly

def stop():
    signal.raise_signal(signal.SIGTERM)

with stopping_cleanly():
    try:
        {}
        time.sleep(20)
    finally:
        print("cleaned up")
"""
PLACES = {
    "finaliser": "weakref.finalize(set(), stop)",
    "fork": "os.register_at_fork(after_in_parent=stop); os.fork() or os._exit(0)",
}


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("place", PLACES)
def test_a_stop_is_not_lost_where_python_drops_exceptions(place):
    command = [sys.executable, "-c", PROGRAM.format(PLACES[place])]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (128 + signal.SIGTERM, "cleaned up\n")
    assert "Exception ignored" not in done.stderr
