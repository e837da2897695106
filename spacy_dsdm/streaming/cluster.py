"""The workers of a Dask cluster."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial

from ..errors import DsdmError
from .workers import Workers

CONNECT_SECONDS = 15


@contextmanager
def cluster(address: str, report: Callable[[str], None]) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
        from distributed.client import ClosedClientError
        from distributed.comm import CommClosedError
    except ImportError:
        raise DsdmError(
            '--scheduler needs the "distributed" extra: pip install distributed'
        ) from None
    try:
        if not address.strip():
            # Dask would start a cluster of its own, with a dashboard.
            raise ValueError("the address is empty")
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DsdmError(f"No Dask scheduler answers at {address!r}: {error}") from None

    def count() -> int:
        if client.status != "running":
            raise CommClosedError
        return sum(client.nthreads().values())

    with client:
        try:
            if not count():
                report(f"Waiting for a worker to join {address}")
            yield Workers(partial(client.submit, pure=False), count)
        except KilledWorker:
            raise DsdmError(
                "Several workers died on the same shard, perhaps for lack of memory."
            ) from None
        except (CancelledError, ClosedClientError, CommClosedError):
            raise DsdmError(f"Lost the scheduler at {address}. Run the command again.") from None
