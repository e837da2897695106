"""Trains a counted model by adding up the counts that workers make of its shards.

Whatever is fitted, such as a chunker's own tagger, depends on the order of the sentences. It is
trained here as ever, so the weights are the same as one process gives.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from types import SimpleNamespace

import numpy as np

from ..errors import DsdmError
from ..models.catalogue import ARCHITECTURES
from ..models.interface import ModelSpec
from ..models.papers.counting import CountedModel, Counting
from ..models.sequences import COLUMN, Classes, Sequences
from ..models.training import SequenceTrainingSet, TrainingLoop, TrainingSet
from .workers import Workers

SHARD_WORDS = 30_000


@dataclass
class DistributedTrainingSet(SequenceTrainingSet):
    workers: Workers = field(kw_only=True)

    def train_in_order(self, order: np.ndarray) -> float:
        """Counts are the same in any order."""
        assert isinstance(self.model, CountedModel)
        classes = np.arange(self.model.spec.n_classes, dtype=np.int32)
        for counted in self.workers.map(self._tasks(self.model, np.sort(order))):
            self.model.add_counts(counted, classes)
        return 0.0

    def _tasks(
        self, model: CountedModel, chosen: np.ndarray
    ) -> Iterator[Callable[[], CountedModel]]:
        places, sequences = self.sequences.select(chosen)
        gold = self.gold[places]
        for items, block in sequences.blocks(SHARD_WORDS):
            # Counting needs only a word's spelling, which is far smaller than a vocabulary.
            orths = np.unique(block.columns[:, COLUMN["orth"]]).tolist()
            words = {orth: SimpleNamespace(text=block.lexeme(orth).text) for orth in orths}
            shard = Sequences(block.columns, block.bounds, words.__getitem__)
            yield partial(count_shard, model.architecture, model.spec, shard, gold[items])


def count_shard(
    kind: Counting, spec: ModelSpec, sequences: Sequences, gold: Classes
) -> CountedModel:
    model = kind.create(spec)
    model.update(sequences, gold)
    return model


def require_counted(model: str) -> None:
    counted = [name for name, kind in ARCHITECTURES.items() if issubclass(kind, Counting)]
    if model.partition(":")[0] not in counted:
        raise DsdmError(
            f"Only counted models train on a cluster. Choose --model from {', '.join(counted)}."
        )


@dataclass(frozen=True)
class ClusterLoop(TrainingLoop):
    """Has the workers do the counting."""

    workers: Workers = field(kw_only=True)

    def place(self, training_sets: Sequence[TrainingSet]) -> Sequence[TrainingSet]:
        placed = list(map(self._distribute, training_sets))
        if not any(isinstance(one, DistributedTrainingSet) for one in placed):
            raise DsdmError("This component cannot train on a cluster. Leave out --scheduler.")
        return placed

    def _distribute(self, one: TrainingSet) -> TrainingSet:
        if isinstance(one, SequenceTrainingSet) and isinstance(one.model, CountedModel):
            return DistributedTrainingSet(one.model, one.sequences, one.gold, workers=self.workers)
        return one
