"""Counts of events, in memory proportional to the distinct events seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...kernels.core.sparse import hash_rows
from ..sequences import Hashes
from ..weight_file import State


@dataclass(frozen=True)
class Events:
    """An event is some symbols with some classes. Each is listed once, in a fixed order."""

    symbols: Hashes
    """Shape (events, symbols, 2): words and tags."""
    classes: NDArray[np.int32]
    """Shape (events, classes), ending with the item's own. Before the first class comes, and
    after the last, the number of classes."""
    counts: NDArray[np.uint64]

    def __len__(self) -> int:
        return len(self.counts)

    @classmethod
    def tally(cls, symbols: Hashes, classes: NDArray[np.int32], counts: Hashes) -> "Events":
        keys = hash_rows(np.stack([hash_rows(symbols), hash_rows(classes)], axis=1))
        _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
        totals = np.bincount(places, counts, len(firsts)).astype(np.uint64)
        return cls(symbols[firsts], classes[firsts], totals)

    @classmethod
    def add_up(cls, parts: Sequence["Events"]) -> "Events":
        fields = zip(*((part.symbols, part.classes, part.counts) for part in parts), strict=True)
        return cls.tally(*map(np.concatenate, fields))

    def with_symbols(self, symbols: Hashes) -> "Events":
        return Events.tally(symbols, self.classes, self.counts)

    def to_state(self) -> State:
        return {"symbols": self.symbols, "classes": self.classes, "counts": self.counts}

    @classmethod
    def from_state(cls, state: State, n_symbols: int, n_labels: int, n_classes: int) -> "Events":
        events = cls(state["symbols"], state["classes"], state["counts"])
        size = len(events)
        found = [(a.shape, a.dtype) for a in (events.symbols, events.classes, events.counts)]
        expected = [
            ((size, n_symbols, 2), np.uint64),
            ((size, n_labels), np.int32),
            ((size,), np.uint64),
        ]
        if found != expected or not events.counts.all():
            raise ValueError("its counts do not have the model's shape")
        # Only a run of classes can reach past the end of a sequence.
        if size and not 0 <= events.classes.min() <= events.classes.max() < n_classes + (
            n_labels > 1
        ):
            raise ValueError("its counts name a class that does not exist")
        return events
