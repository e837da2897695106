"""Keeps finished shards, so that an interrupted run can go on."""

import hashlib
import json
import os
import shutil
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import srsly

from ..formats.texts.records import Part
from ..io.atomic import replacing
from .annotator import Job
from .shards import Annotated, TextShard
from .workers import Workers, run_here

# File systems allow 255.
MAX_NAME_BYTES = 240


class ShardStore:
    """A file is named after its shard's texts, ids and settings, so is never used for others."""

    def __init__(self, folder: Path, settings: str) -> None:
        self.folder, self._settings = folder, settings
        self.unused = set(folder.glob("*.shard"))
        self.n_earlier = len(self.unused)
        self.n_reused = 0

    def path(self, number: int, shard: TextShard) -> Path:
        digest = hashlib.sha256(json.dumps([self._settings, shard]).encode()).hexdigest()
        return self.folder / f"{number:08}-{digest}.shard"

    def annotate(
        self, job: Job, shards: Iterable[TextShard], workers: Workers
    ) -> Iterator[Annotated]:
        paths: deque[Path | None] = deque()

        def start(number: int, shard: TextShard) -> Any:
            path = self.path(number, shard)
            self.unused.discard(path)
            # zlib's checksum finds a file that a power cut left incomplete.
            with suppress(FileNotFoundError, zlib.error):
                packed = path.read_bytes()
                zlib.decompress(packed)
                self.n_reused += 1
                paths.append(None)
                return run_here(lambda: packed)
            paths.append(path)
            return workers.submit(partial(annotate_and_pack, job, shard))

        for packed in workers.gather(start(*numbered) for numbered in enumerate(shards)):
            if path := paths.popleft():
                with replacing(path) as draft:
                    draft.write_bytes(packed)
            content, n_docs, n_tokens, faults, part = srsly.msgpack_loads(zlib.decompress(packed))
            yield Annotated(content, n_docs, n_tokens, json.loads(faults), part and Part(*part))


def annotate_and_pack(job: Job, shard: TextShard) -> bytes:
    content, n_docs, n_tokens, faults, part = job.annotate(shard)
    # A fault may name a file with a surrogate, which MessagePack lacks.
    fields = [content, n_docs, n_tokens, json.dumps(faults), part and list(part)]
    return zlib.compress(srsly.msgpack_dumps(fields), 1)


def store_beside(output: Path) -> Path:
    """The folder is hidden, so is not read as input."""
    output = output.resolve()
    name = os.fsencode(output.name)
    stem = output.name if len(name) <= MAX_NAME_BYTES else hashlib.sha256(name).hexdigest()
    return output.with_name(f".{stem}.shards")


@contextmanager
def shard_store(
    folder: Path, settings: str, report: Callable[[str], None], is_kept: bool
) -> Iterator[ShardStore]:
    """After a complete run the folder goes, or if it is kept, the shards that were not used."""
    folder.mkdir(parents=True, exist_ok=True)
    store = ShardStore(folder, settings)
    if store.n_earlier:
        report(f"Resuming: found {store.n_earlier:,} finished shards in {folder}")
    try:
        yield store
    except BaseException:
        if any(folder.iterdir()):
            report(f"Finished shards are kept in {folder}. The same command resumes.")
        else:
            folder.rmdir()
        raise
    for path in store.unused:
        path.unlink()
    if not is_kept:
        shutil.rmtree(folder)
    if n_stale := store.n_earlier - store.n_reused:
        report(
            f"Reused {store.n_reused:,} shards. The other {n_stale:,} were damaged, or their "
            "inputs, options or pipeline had changed."
        )
