"""From records to an output: on this machine, or on a cluster."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..errors import DsdmError
from ..formats.texts.records import Item
from ..io.atomic import is_stream
from .annotator import Job
from .cluster import cluster
from .fingerprint import fingerprint, load_matching
from .outputs import write_output
from .progress import Tally
from .resuming import shard_store, store_beside
from .shards import shard_texts
from .workers import Workers, processes


def check_workers(n_process: int, scheduler: str | None) -> None:
    if n_process < 1:
        raise DsdmError(f"Annotating takes at least one process; received {n_process}.")
    if scheduler is not None and n_process > 1:
        raise DsdmError("Give --scheduler or --n-process, not both.")


def open_workers(
    n_process: int, scheduler: str | None, report: Callable[[str], None]
) -> AbstractContextManager[Workers]:
    return processes(n_process) if scheduler is None else cluster(scheduler, report)


def run(
    job: Job,
    items: Iterable[Item],
    tally: Tally,
    output: Path | None,
    *,
    report: Callable[[str], None],
    n_process: int = 1,
    scheduler: str | None = None,
    store: Path | None = None,
    settings: str = "",
) -> None:
    """Annotate the items, and write them to `output` or else to standard output.

    store: a folder that keeps the finished shards, for any later run to reuse. By default only a
        cluster's run has one, and only until its output is complete.
    settings: spells whatever changes the output, besides the pipeline's files and the writer.
    """
    check_workers(n_process, scheduler)
    # Loaded here first, a faulty pipeline fails once, and forked processes inherit a good one.
    nlp = job.annotator.nlp
    pipeline = fingerprint(nlp) if store or scheduler is not None else ""
    is_kept = store is not None
    if scheduler is not None:
        job = replace(job, load=partial(load_matching, job.load, pipeline))
        if not store and output and not is_stream(output):
            store = store_beside(output)
    with ExitStack() as stack:
        workers = stack.enter_context(open_workers(n_process, scheduler, report))
        if store:
            settings = f"{pipeline} {nlp.pipe_names} {job.writer} {settings}"
            finished = stack.enter_context(shard_store(store, settings, report, is_kept))
            shards = finished.annotate(job, shard_texts(items), workers)
        else:
            shards = workers.map(partial(job.annotate, shard) for shard in shard_texts(items))
        # Among the shards, the draft of a killed run is cleared away by the next.
        write_output(tally.follow(shards), job.annotator.writer, output, None if is_kept else store)
