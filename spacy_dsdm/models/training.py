"""The training loop that every task shares."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from operator import attrgetter
from typing import Any, NamedTuple, Protocol

import numpy as np

from .interface import SequenceModel
from .sequences import Classes, Sequences

# Sentences copied out at a time when shuffling.
SHUFFLE_BATCH = 256
# Words learned from one corpus before another has its turn.
WORDS_PER_TURN = 2000

# Called after each epoch with its number, from 1, and its loss.
Progress = Callable[[int, float], None]


class TrainingSet(Protocol):
    """Something to learn, in parts that can be shuffled."""

    @property
    def model(self) -> Any: ...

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


class Block(NamedTuple):
    """As much of a corpus as is in memory at once."""

    load: Callable[[], Sequence[TrainingSet]]
    n_words: int


class Stream(NamedTuple):
    """A corpus, and how many times an epoch reads it."""

    blocks: Sequence[Block]
    weight: float = 1.0


@dataclass(frozen=True)
class TrainingLoop:
    """How a component's training sets are run. A subclass can run them elsewhere."""

    epochs: int
    seed: int = 0
    progress: Progress | None = None

    def place(self, training_sets: Sequence[TrainingSet]) -> Sequence[TrainingSet]:
        """The sets as they are to be run: by default here, as they are."""
        return training_sets

    def run(self, training_sets: Sequence[TrainingSet]) -> None:
        self.run_streams([Stream([Block(lambda: training_sets, 1)])])

    def run_streams(self, streams: Sequence[Stream]) -> None:
        """Pass over the corpora in a new order each epoch, taking turns so that they end together.

        Every block has the same kinds of training set. The loss reported is the first kind's.
        """
        random = np.random.default_rng(self.seed % 2**64)
        lasts: list[int] = []
        for epoch in count(1):
            passes = [self._turns(stream, len(streams) > 1, random) for stream in streams]
            loss = 0.0
            for turn in heapq.merge(*passes, key=attrgetter("progress")):
                lasts = [one.count_epochs(self.epochs) for one, _ in turn.parts]
                losses = [
                    one.train_in_order(order) if epoch <= last else 0
                    for (one, order), last in zip(turn.parts, lasts, strict=True)
                ]
                loss += losses[0]
                turn.parts.clear()  # So that a block is freed before the next is loaded.
            if self.progress and epoch <= lasts[0]:
                self.progress(epoch, loss)
            if epoch >= max(lasts):
                return

    def _turns(
        self, stream: Stream, has_company: bool, random: np.random.Generator
    ) -> Iterator["_Turn"]:
        whole, part = divmod(stream.weight, 1)
        total, done = stream.weight * sum(block.n_words for block in stream.blocks), 0.0
        for share in [1.0] * int(whole) + [part] * (part > 0):
            for number in random.permutation(len(stream.blocks)):
                block = stream.blocks[number]
                n_turns = math.ceil(share * block.n_words / WORDS_PER_TURN) if has_company else 1
                for parts in _deal(self.place(block.load()), share, n_turns, random):
                    step = share * block.n_words / n_turns / total
                    yield _Turn(done + step / 2, parts)
                    done += step


class _Turn(NamedTuple):
    progress: float
    """How far through its corpus's epoch it is."""
    parts: list[tuple[TrainingSet, np.ndarray]]


def _deal(
    training_sets: Sequence[TrainingSet], share: float, n_turns: int, random: np.random.Generator
) -> Iterator[list[tuple[TrainingSet, np.ndarray]]]:
    """A random share of each set, in that many parts."""
    orders = [random.permutation(len(one))[: math.ceil(share * len(one))] for one in training_sets]
    for parts in zip(*(np.array_split(order, n_turns) for order in orders), strict=True):
        yield list(zip(training_sets, parts, strict=True))
