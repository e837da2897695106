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


class Teachable(Protocol):
    """Something to learn, in parts that can be shuffled."""

    def __len__(self) -> int: ...

    def count_epochs(self, wanted: int) -> int: ...

    def teach(self) -> float: ...

    def teach_in_order(self, order: np.ndarray) -> float: ...


@dataclass
class Lesson:
    """A model, with the sequences and the gold classes that it is to learn."""

    model: SequenceModel
    sequences: Sequences
    gold: Classes
    max_epochs: int | None = None

    def __len__(self) -> int:
        return len(self.sequences)

    def count_epochs(self, wanted: int) -> int:
        return 1 if self.model.architecture.one_pass else min(wanted, self.max_epochs or wanted)

    def teach(self) -> float:
        return self.model.update(self.sequences, self.gold)

    def teach_in_order(self, order: np.ndarray) -> float:
        batches = shuffled(self.sequences, order)
        return sum((self.model.update(batch, self.gold[items]) for items, batch in batches), 0.0)


def shuffled(sequences: Sequences, order: np.ndarray) -> Iterator[tuple[np.ndarray, Sequences]]:
    """Batches in that order, and where their items came from."""
    for first in range(0, len(order), SHUFFLE_BATCH):
        yield sequences.select(order[first : first + SHUFFLE_BATCH])


def run_epochs(
    lessons: Sequence[Teachable], epochs: int, seed: int, progress: Progress | None
) -> None:
    """Pass over the lessons in a new order each epoch. The loss reported is the first lesson's."""
    random = np.random.default_rng(seed % 2**64)
    lasts = [lesson.count_epochs(epochs) for lesson in lessons]
    for epoch in range(1, max(lasts) + 1):
        losses = [
            lesson.teach_in_order(random.permutation(len(lesson))) if epoch <= last else 0
            for lesson, last in zip(lessons, lasts, strict=True)
        ]
        if progress and epoch <= lasts[0]:
            progress(epoch, losses[0])
