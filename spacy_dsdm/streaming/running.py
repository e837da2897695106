"""From records to an output: on this machine, or on a cluster."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..io.atomic import is_stream
from ..io.texts.records import Item
from .annotator import Job
from .cluster import cluster
from .fingerprint import fingerprint, load_matching
from .outputs import write_output
from .progress import Tally
from .resuming import shard_store
from .shards import cut_shards
from .workers import Workers


def annotate_with(
    workers: Workers, job: Job, items: Iterable[Item], tally: Tally, output: Path | None
) -> None:
    shards = workers.map(partial(job.annotate, shard) for shard in cut_shards(items))
    write_output(tally.follow(shards), job.format, output)


def annotate_on_cluster(
    address: str,
    job: Job,
    items: Iterable[Item],
    tally: Tally,
    output: Path | None,
    *,
    settings: str,
    report: Callable[[str], None],
) -> None:
    """`settings` spells whatever changes the output, besides the pipeline and the format."""
    pipeline = fingerprint(job.annotator.nlp)
    job = replace(job, load=partial(load_matching, job.load, pipeline))
    with cluster(address, report) as workers:
        if output is None or is_stream(output):
            annotate_with(workers, job, items, tally, output)
            return
        with shard_store(output, f"{pipeline} {job.format} {settings}", report) as store:
            shards = store.annotate(job, cut_shards(items), workers)
            # Among the shards, the draft of a killed run is cleared away by the next.
            write_output(tally.follow(shards), job.format, output, drafts=store.folder)
