"""The workers of a Dask cluster."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from importlib import metadata

from packaging.version import Version

from ..errors import DsdmError
from .workers import Workers

CONNECT_SECONDS = 15
# As in the "distributed" extra.
OLDEST_RELEASE = "2025.4"


@contextmanager
def cluster(address: str, report: Callable[[str], None]) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
        from distributed.client import ClosedClientError
        from distributed.comm import CommClosedError
    except ImportError as error:
        raise DsdmError(_why_unusable(error)) from None
    try:
        if not address.strip():
            # Dask would start a cluster of its own, with a dashboard.
            raise ValueError("the address is empty")
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DsdmError(f"No Dask scheduler answers at {address!r}: {error}") from None

    lost = DsdmError(f"Lost the scheduler at {address}. Run the command again.")

    def count() -> int:
        if client.status == "running":
            with suppress(OSError):
                return sum(client.nthreads().values())
        raise lost

    try:
        if not count():
            report(f"Waiting for a worker to join {address}")
        yield Workers(partial(client.submit, pure=False), count)
    except KilledWorker:
        raise DsdmError(
            "Several workers died on the same shard, perhaps for lack of memory."
        ) from None
    except (CancelledError, ClosedClientError, CommClosedError):
        raise lost from None
    finally:
        with suppress(OSError):
            client.close()


def _why_unusable(error: ImportError) -> str:
    if isinstance(error, ModuleNotFoundError) and (error.name or "").startswith("distributed"):
        return '--scheduler needs the "distributed" extra: pip install distributed'
    try:
        installed = metadata.version("distributed")
    except metadata.PackageNotFoundError:
        installed = OLDEST_RELEASE
    if Version(installed) < Version(OLDEST_RELEASE):
        return (
            f"distributed {installed} is too old for --scheduler: "
            f'pip install "distributed>={OLDEST_RELEASE}"'
        )
    return f"--scheduler needs distributed, which is installed but fails to load: {error}"
