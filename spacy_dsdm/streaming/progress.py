"""Progress and bad records, on standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from tqdm import tqdm  # type: ignore[import-untyped]

from ..display.sentences import printable
from ..errors import CorpusError
from ..formats.writers.writer import begins_text
from .shards import Annotated

TERMINAL_SECONDS, LOG_SECONDS = 0.5, 10.0
TIME_LEFT = "{percentage:3.0f}% |{bar:20}| {n} of {total} shards in {elapsed}, {remaining} left"


class _Meter(tqdm):
    # tqdm's monitor is a thread, and a process that has threads cannot fork safely.
    monitor_interval = 0


def _print_fault(fault: str) -> None:
    print(f"Skipped {fault}", file=sys.stderr, flush=True)


@dataclass
class Tally:
    show_progress: bool
    strict: bool
    skip: Callable[[str], None] = _print_fault
    n_docs: int = 0
    n_tokens: int = 0
    n_faults: int = 0

    def follow(
        self,
        shards: Iterable[Annotated],
        are_new: Sequence[bool] | None = None,
        needs_docs: bool = True,
    ) -> Iterator[Annotated]:
        """Passes the shards on. Raises before the output is complete if the run has failed.

        are_new: whether each shard has yet to be made. The meter then shows the time left.
        needs_docs: a run that has only faults has failed.
        """
        seconds = TERMINAL_SECONDS if sys.stderr.isatty() else LOG_SECONDS
        with _Meter(
            total=None if are_new is None else sum(are_new),
            bar_format=None if are_new is None else TIME_LEFT,
            unit=" tokens",
            unit_scale=are_new is None,
            miniters=1,
            delay=seconds,
            mininterval=seconds,
            leave=False,
            disable=not self.show_progress,
        ) as meter:
            for number, shard in enumerate(shards):
                self._count(shard, meter)
                meter.update(shard.n_tokens if are_new is None else are_new[number])
                yield shard
        if needs_docs and self.n_faults and not self.n_docs:
            raise CorpusError("Nothing could be annotated.")

    def add_fault(self, fault: str) -> None:
        if self.strict:
            raise CorpusError(printable(fault))
        self.skip(printable(fault))
        self.n_faults += 1

    def _count(self, shard: Annotated, meter: tqdm) -> None:
        if shard.faults and sys.stderr.isatty():
            meter.clear()
        for fault in shard.faults:
            self.add_fault(fault)
        self.n_docs += shard.n_docs if begins_text(shard.part) else 0
        self.n_tokens += shard.n_tokens
        meter.set_description_str(f"{self.n_docs:,} Docs", refresh=False)
