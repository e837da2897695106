"""Corpora as the training loop reads them: a block at a time."""

import gc
import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import cache, partial
from pathlib import Path
from typing import Any

from ..models.training import Block, Stream, TrainingSet
from ..tasks.gold import Gold
from .shards import DocShard, Item, ShardedCorpus, read_block


class CorpusBlocks:
    """Each block of some corpora, as gold data. A corpus of one block is read only once."""

    def __init__(
        self,
        corpora: Sequence[ShardedCorpus],
        read_gold: Callable[[Iterable[Item]], Gold],
        lang: str,
        seed: int,
    ) -> None:
        def reader(block: list[DocShard], is_alone: bool) -> Callable[[], Gold]:
            def read() -> Gold:
                # Docs and their vocabulary refer to each other, so the last block's may linger.
                if not is_alone:
                    gc.collect()
                return read_gold(read_block(block, lang))

            return cache(read) if is_alone else read

        self._weights = [corpus.weight for corpus in corpora]
        # An empty corpus has an empty block, which `read_gold` refuses in its own words.
        self._shards = [corpus.blocks(seed) or [[]] for corpus in corpora]
        self._readers = [[reader(block, len(own) == 1) for block in own] for own in self._shards]

    def __iter__(self) -> Iterator[Gold]:
        return (read() for readers in self._readers for read in readers)

    @contextmanager
    def streams(self, prepare: Callable[[Gold], Sequence[TrainingSet]]) -> Iterator[list[Stream]]:
        is_large = any(len(readers) > 1 for readers in self._readers)
        with scratch_folder() if is_large else nullcontext(Path()) as folder:
            streams = []
            for corpus, (readers, shards) in enumerate(
                zip(self._readers, self._shards, strict=True)
            ):
                blocks = []
                for number, (read, own) in enumerate(zip(readers, shards, strict=True)):
                    file = folder / f"{corpus}-{number}" if len(readers) > 1 else None
                    load = PreparedBlock(read, prepare, file)
                    blocks.append(Block(load, sum(shard.n_tokens for shard in own)))
                streams.append(Stream(blocks, self._weights[corpus]))
            yield streams


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="spacy-dsdm-") as folder:
        yield Path(folder)


class PreparedBlock:
    """Makes its training sets on first use, and keeps them in memory or in a scratch file.

    Reading the Docs again for each epoch would cost more than the learning does.
    """

    def __init__(
        self,
        read: Callable[[], Gold],
        prepare: Callable[[Gold], Sequence[TrainingSet]],
        file: Path | None,
    ) -> None:
        self._prepare, self._file = lambda: prepare(read()), file
        self._held: Sequence[TrainingSet] | None = None
        # The file has only the arrays. It refers to the models, which go on learning, by number.
        self._models: list[Any] | None = None

    def __call__(self) -> Sequence[TrainingSet]:
        if self._file is None:
            self._held = self._held or self._prepare()
            return self._held
        if self._models is not None:
            return self._read(self._file, self._models)
        training_sets = self._prepare()
        models = [one.model for one in training_sets]
        # A counted model reads the words' spellings, and so needs the Docs.
        if not any(model.architecture.one_pass for model in models):
            self._write(self._file, training_sets, models)
            self._models = models
        return training_sets

    @staticmethod
    def _write(file: Path, training_sets: Sequence[TrainingSet], models: list[Any]) -> None:
        numbers = {id(model): number for number, model in enumerate(models)}

        class BlockPickler(pickle.Pickler):
            def persistent_id(self, thing: Any) -> int | None:
                # A partial is Sequences.lexeme, which holds the whole vocabulary.
                return -1 if isinstance(thing, partial) else numbers.get(id(thing))

        with file.open("wb") as stream:
            BlockPickler(stream, pickle.HIGHEST_PROTOCOL).dump(training_sets)

    @staticmethod
    def _read(file: Path, models: list[Any]) -> Sequence[TrainingSet]:
        class BlockUnpickler(pickle.Unpickler):
            def persistent_load(self, number: int) -> Any:
                return None if number < 0 else models[number]

        with file.open("rb") as stream:
            return BlockUnpickler(stream).load()
