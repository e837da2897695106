"""Progress and bad records, on standard error."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from tqdm import tqdm  # type: ignore[import-untyped]

from ..display.layers import printable
from ..errors import CorpusError
from ..io.writers.writer import begins_text
from .shards import Annotated

TERMINAL_SECONDS, LOG_SECONDS = 0.5, 10.0


class _Meter(tqdm):
    # tqdm's monitor is a thread, and a process that has threads cannot fork safely.
    monitor_interval = 0


@dataclass
class Tally:
    show_progress: bool
    strict: bool
    n_docs: int = 0
    n_tokens: int = 0
    n_faults: int = 0

    def follow(self, shards: Iterable[Annotated]) -> Iterator[Annotated]:
        """Passes the shards on. Raises before the output is complete if the run has failed."""
        seconds = TERMINAL_SECONDS if sys.stderr.isatty() else LOG_SECONDS
        with _Meter(
            unit=" tokens",
            unit_scale=True,
            miniters=1,
            delay=seconds,
            mininterval=seconds,
            leave=False,
            disable=not self.show_progress,
        ) as meter:
            for shard in shards:
                self._count(shard, meter)
                yield shard
        if self.n_faults and not self.n_docs:
            raise CorpusError("Nothing could be annotated.")

    def _count(self, shard: Annotated, meter: tqdm) -> None:
        if shard.faults and sys.stderr.isatty():
            meter.clear()
        for fault in shard.faults:
            fault = printable(fault)
            if self.strict:
                raise CorpusError(fault)
            print(f"Skipped {fault}", file=sys.stderr, flush=True)
        self.n_docs += shard.n_docs if begins_text(shard.part) else 0
        self.n_tokens += shard.n_tokens
        self.n_faults += len(shard.faults)
        meter.set_description_str(f"{self.n_docs:,} Docs", refresh=False)
        meter.update(shard.n_tokens)
