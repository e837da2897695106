"""The training loop that every task shares."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .interface import SequenceModel
from .sequences import Classes, Sequences

# Sentences copied out at a time when shuffling.
SHUFFLE_BATCH = 256

# Called after each epoch with its number, from 1, and its loss.
Progress = Callable[[int, float], None]


class TrainingSet(Protocol):
    """Something to learn, in parts that can be shuffled."""

    def __len__(self) -> int: ...

    def count_epochs(self, wanted: int) -> int: ...

    def train(self) -> float: ...

    def train_in_order(self, order: np.ndarray) -> float: ...


@dataclass
class SequenceTrainingSet:
    """A model, with the sequences and the gold classes that it is to learn."""

    model: SequenceModel
    sequences: Sequences
    gold: Classes
    max_epochs: int | None = None

    def __len__(self) -> int:
        return len(self.sequences)

    def count_epochs(self, wanted: int) -> int:
        return 1 if self.model.architecture.one_pass else min(wanted, self.max_epochs or wanted)

    def train(self) -> float:
        return self.model.update(self.sequences, self.gold)

    def train_in_order(self, order: np.ndarray) -> float:
        batches = shuffled(self.sequences, order)
        return sum((self.model.update(batch, self.gold[items]) for items, batch in batches), 0.0)


def shuffled(sequences: Sequences, order: np.ndarray) -> Iterator[tuple[np.ndarray, Sequences]]:
    """Batches in that order, and where their items came from."""
    for first in range(0, len(order), SHUFFLE_BATCH):
        yield sequences.select(order[first : first + SHUFFLE_BATCH])


@dataclass(frozen=True)
class TrainingLoop:
    """How a component's training sets are run. A subclass can run them elsewhere."""

    epochs: int
    seed: int = 0
    progress: Progress | None = None

    def run(self, training_sets: Sequence[TrainingSet]) -> None:
        """Pass over the sets in a new order each epoch. The loss reported is the first set's."""
        random = np.random.default_rng(self.seed % 2**64)
        lasts = [one.count_epochs(self.epochs) for one in training_sets]
        for epoch in range(1, max(lasts) + 1):
            losses = [
                one.train_in_order(random.permutation(len(one))) if epoch <= last else 0
                for one, last in zip(training_sets, lasts, strict=True)
            ]
            if self.progress and epoch <= lasts[0]:
                self.progress(epoch, losses[0])
