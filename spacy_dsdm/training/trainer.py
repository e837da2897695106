"""Trains any task's weights: for a pipe, for `train` and `distill`, and for the bundled weights."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic

from spacy.tokens import Doc

from ..errors import CorpusError
from ..models.statistics import CorpusStatistics
from ..models.training import TrainingLoop, TrainingSet
from ..tasks.gold import Gold
from ..tasks.task import TrainableTask, W
from .alignment import align
from .blocks import CorpusBlocks
from .shards import Item, ShardedCorpus

DEFAULT_EPOCHS = 10


@dataclass(frozen=True)
class Trainer(Generic[W]):
    task: TrainableTask[W]
    weights: W | None = None
    """Those to go on from, which then keep their labels. By default it starts afresh."""

    def read(self, corpus: Iterable[Item]) -> Gold:
        """A Doc is its own reference."""
        pairs = [(item, item) if isinstance(item, Doc) else (item.x, item.y) for item in corpus]
        pairs = [(doc, reference) for doc, reference in pairs if len(reference)]
        if not pairs:
            raise CorpusError(f"{self.task.component!r} cannot be trained: the corpus is empty.")
        docs, references = zip(*self.task.pair_up(pairs), strict=True)
        model = self.weights.architecture if self.weights else self.task.model
        return align(
            self.task, docs, references, self.task.needs_gold_sentences, model.skips_markup
        )

    def count(self, blocks: Iterable[Gold]) -> CorpusStatistics:
        statistics = CorpusStatistics()
        deque(map(partial(self.task.count, statistics=statistics), blocks), maxlen=0)
        return statistics

    def create(self, blocks: Iterable[Gold], **options: Any) -> W:
        """Untrained weights for those blocks' labels. The options are the task's."""
        return self.task.create(self.count(blocks), **options)

    def update(self, examples: Iterable[Item]) -> float:
        """Take one step with the weights, and return the main model's loss."""
        assert self.weights
        losses = [one.train() for one in self.task.training_sets(self.weights, self.read(examples))]
        return losses[0]

    def fit(
        self,
        corpora: Sequence[ShardedCorpus],
        loop: TrainingLoop,
        before_training: Callable[[W], None] = lambda _: None,
        **options: Any,
    ) -> W:
        """Run the loop's epochs, with a block of each corpus in memory at a time."""
        blocks = CorpusBlocks(corpora, self.read, self.task.lang, loop.seed)
        weights = self.weights or self.create(blocks, **options)

        def prepare(gold: Gold) -> Sequence[TrainingSet]:
            self.task.prepare(weights, gold)
            return self.task.training_sets(weights, gold)

        before_training(weights)
        with blocks.streams(prepare) as streams:
            loop.run_streams(streams)
        return weights
