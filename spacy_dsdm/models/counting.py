"""What the models that learn by counting share: one pass, lazy estimates, and merging."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..errors import DsdmError
from ..kernels.core.sparse import hash_rows
from ..kernels.core.table import KeyIndex
from .events import Events
from .interface import SequenceModel, Task
from .lattices import Lattice
from .sequences import Classes, Hashes, Sequences
from .smoothing import SmoothingSettings, SymbolsGivenClass, logarithm, ratio
from .symbols import BOUNDARY, RARE, SymbolSettings
from .weight_file import State


class EventKind(NamedTuple):
    offsets: tuple[int, ...]
    """The symbols that are counted, by their distance from the item."""
    n_labels: int = 1
    """How many classes are counted, ending with the item's own."""
    counts_end: bool = False
    """Whether the end of the sequence is counted as one more class."""


EMISSIONS = EventKind((0,))
# From symbols and sequence bounds to scores.
Formula = Callable[[Hashes, Classes], Lattice]


@dataclass(frozen=True, kw_only=True)
class Counting(SymbolSettings, SmoothingSettings):
    """A model's formula over counts. Every such model counts EMISSIONS, then its own events."""

    one_pass: ClassVar[bool] = True

    scheme: str = "iob1"

    @property
    def events(self) -> tuple[EventKind, ...]:
        return ()

    @abstractmethod
    def estimate(self, counts: "Counts") -> Formula: ...

    def create(self, task: Task) -> "CountedModel":
        if self.smoothing == "auto":
            can_back_off = self.choose_symbol(task) == "word+tag"
            return replace(self, smoothing="backoff" if can_back_off else "additive").create(task)
        if self.smoothing == "backoff" and self.choose_symbol(task) != "word+tag":
            raise DsdmError(
                f"The {self.name} model backs off from word+tag to tag, but its symbol here is "
                f"{self.choose_symbol(task)!r}. Choose another smoothing."
            )
        return CountedModel(self, task)


@dataclass
class Counts:
    """A model's counts, with rare words pooled, and the estimates that most formulas use."""

    settings: Counting
    n_classes: int
    emissions: Events
    own: list[Events]

    def log_prior(self) -> Any:
        totals = np.bincount(self.emissions.classes[:, 0], self.emissions.counts, self.n_classes)
        return logarithm(ratio(totals, totals.sum()))

    def given_class(self, events: Events, n_given: int = 0) -> SymbolsGivenClass:
        return SymbolsGivenClass(events, n_given, self.n_classes, self.settings)


def window(values: Any, bounds: Classes, offsets: tuple[int, ...], outside: Any) -> Any:
    """For each item, the values at those offsets, along a new second axis."""
    lengths = np.diff(bounds)
    sources = np.arange(len(values))[:, None] + np.array(offsets, np.intp)
    begins, ends = bounds[:-1].repeat(lengths)[:, None], bounds[1:].repeat(lengths)[:, None]
    result = values[np.clip(sources, 0, max(0, len(values) - 1))]
    result[(sources < begins) | (sources >= ends)] = outside
    return result


class CountedModel(SequenceModel):
    architecture: Counting

    def __init__(self, architecture: Counting, task: Task) -> None:
        architecture.choose_symbol(task)
        self.architecture, self.task = architecture, task
        self._kinds = (EMISSIONS, *architecture.events)
        nothing = np.empty((0, 2), np.uint64), np.empty(0, np.int32), np.zeros(1, np.int32)
        self._parts = [[self._count(kind, *nothing)] for kind in self._kinds]
        self._estimated: tuple[Formula, KeyIndex | None] | None = None

    @property
    def is_trained(self) -> bool:
        return any(map(len, self._parts[0]))

    @property
    def events(self) -> list[Events]:
        self._parts = [[Events.add_up(parts)] if len(parts) > 1 else parts for parts in self._parts]
        return [parts[0] for parts in self._parts]

    def update(self, sequences: Sequences, gold: Classes) -> float:
        symbols = self.architecture.read_symbols(sequences, self.task)
        for kind, parts in zip(self._kinds, self._parts, strict=True):
            parts.append(self._count(kind, symbols, gold, sequences.bounds))
            # Adding up only when the new counts rival the old keeps both time and memory linear.
            if sum(map(len, parts[1:])) > len(parts[0]):
                parts[:] = [Events.add_up(parts)]
        self._estimated = None
        return 0.0

    def _count(self, kind: EventKind, symbols: Hashes, gold: Classes, bounds: Classes) -> Events:
        edge = self.task.n_classes
        if kind.counts_end:
            ends = np.unique(bounds[bounds > 0])
            gold, symbols = np.insert(gold, ends, edge), np.insert(symbols, ends, BOUNDARY, axis=0)
            bounds = np.concatenate([[0], ends + np.arange(1, len(ends) + 1)])
        classes = window(gold, bounds, tuple(range(1 - kind.n_labels, 1)), edge)
        known = (classes >= 0).all(axis=1)
        seen = window(symbols, bounds, kind.offsets, BOUNDARY)[known]
        return Events.tally(seen, classes[known], np.ones(len(seen), np.uint64))

    def _estimate(self) -> tuple[Formula, KeyIndex | None]:
        """The formula, and the words that are not pooled, if any are."""
        events, common = self.events, None
        if self.architecture.min_count > 1:
            common = _common_words(events[0], self.architecture.min_count)
            events = [kind.with_symbols(_pool(kind.symbols, common)) for kind in events]
        counts = Counts(self.architecture, self.task.n_classes, events[0], events[1:])
        return self.architecture.estimate(counts), common

    def lattice(self, sequences: Sequences) -> Lattice:
        formula, common = self._estimated = self._estimated or self._estimate()
        symbols = self.architecture.read_symbols(sequences, self.task)
        return formula(symbols if common is None else _pool(symbols, common), sequences.bounds)

    def add_counts(self, other: "CountedModel", classes: Classes) -> None:
        """`classes` gives this model's number for each of the other's classes."""
        renumbered = np.append(classes, self.task.n_classes).astype(np.int32)
        for parts, events in zip(self._parts, other.events, strict=True):
            parts.append(Events(events.symbols, renumbered[events.classes], events.counts))
        self._estimated = None

    def get_weights(self) -> State:
        return {"events": [events.to_state() for events in self.events]}

    def set_weights(self, weights: State) -> None:
        self._parts = [
            [Events.from_state(state, len(kind.offsets), kind.n_labels, self.task.n_classes)]
            for kind, state in zip(self._kinds, weights["events"], strict=True)
        ]
        self._estimated = None


def _common_words(emissions: Events, min_count: int) -> KeyIndex:
    words, places = np.unique(emissions.symbols[:, 0, 0], return_inverse=True)
    is_common = np.bincount(places, emissions.counts, len(words)) >= min_count
    return KeyIndex(np.unique(hash_rows(np.append(words[is_common], BOUNDARY))))


def _pool(symbols: Hashes, common: KeyIndex) -> Hashes:
    pooled = symbols.copy()
    words = pooled.reshape(-1, 2)[:, 0]
    words[common.rows(hash_rows(words)) == 0] = RARE
    return pooled


def merge_counts(
    models: list[tuple[SequenceModel, tuple[str, ...]]], task: Task, class_names: tuple[str, ...]
) -> SequenceModel:
    """One model with the counts of several, each given with its own classes' names."""
    first = models[0][0]
    merged = first.architecture.create(task)
    for model, names in models:
        if not (isinstance(model, CountedModel) and isinstance(merged, CountedModel)):
            raise DsdmError(f"Only counted models merge, and {model.architecture.name} is fitted.")
        if model.architecture != first.architecture or model.task.has_tags != task.has_tags:
            raise DsdmError("Models merge only if their settings and symbols are the same.")
        merged.add_counts(model, np.array([class_names.index(name) for name in names], np.int32))
    return merged
