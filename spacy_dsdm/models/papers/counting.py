"""What the models that learn by counting share: one pass, lazy estimates, and merging."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.strings import get_string_id

from ...errors import DsdmError
from ...kernels.core.sparse import hash_rows
from ...kernels.core.table import KeyIndex
from ..interface import ModelSpec, SequenceModel
from ..lattices import Lattice
from ..sequences import Classes, Hashes, Sequences
from ..weight_file import State
from .events import Events
from .pruning import PruningSettings, count_terms, pool
from .smoothing import Probabilities, SmoothingSettings, SymbolsGivenClass, logarithm, ratio
from .symbols import BOUNDARY, SymbolSettings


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
class Counting(PruningSettings, SymbolSettings, SmoothingSettings):
    """A model's formula over counts. Every such model counts EMISSIONS, then its own events."""

    one_pass: ClassVar[bool] = True

    scheme: str = "iob1"

    @property
    def events(self) -> tuple[EventKind, ...]:
        return ()

    @abstractmethod
    def estimate(self, counts: "Counts") -> Formula: ...

    def alphas_of(self, symbols: Hashes) -> Probabilities:
        """Each symbol's α: its word's, or else its tag's, or else `alpha`."""
        alphas, listed = np.full(len(symbols), float(self.alpha)), self.listed_alphas()
        for column, key in ((1, get_string_id), (0, self.word_key)):
            by_key = {key(name): alpha for name, alpha in listed.items()}
            keys = symbols[:, column]
            is_listed = np.isin(keys, np.array(list(by_key), np.uint64))
            alphas[is_listed] = [by_key[one] for one in keys[is_listed].tolist()]
        return alphas

    def create(self, spec: ModelSpec) -> "CountedModel":
        if self.smoothing == "auto":
            can_back_off = self.choose_symbol(spec) == "word+tag" and not self.alphas
            return replace(self, smoothing="backoff" if can_back_off else "additive").create(spec)
        if self.smoothing == "backoff" and self.choose_symbol(spec) != "word+tag":
            raise DsdmError(
                f"The {self.name} model backs off from word+tag to tag, but its symbol here is "
                f"{self.choose_symbol(spec)!r}. Choose another smoothing."
            )
        return CountedModel(self, spec)


@dataclass
class Counts:
    """A model's counts, with pruned words pooled, and the estimates that most formulas use."""

    settings: Counting
    n_classes: int
    emissions: Events
    own: list[Events]

    def log_prior(self) -> Any:
        totals = np.bincount(self.emissions.classes[:, 0], self.emissions.counts, self.n_classes)
        return logarithm(ratio(totals, totals.sum()))

    def given_class(self, events: Events, n_given: int = 0) -> SymbolsGivenClass:
        alphas_of = self.settings.alphas_of if self.settings.alphas else None
        return SymbolsGivenClass(events, n_given, self.n_classes, self.settings, alphas_of)


def window(values: Any, bounds: Classes, offsets: tuple[int, ...], outside: Any) -> Any:
    """For each item, the values at those offsets, along a new second axis."""
    lengths = np.diff(bounds)
    sources = np.arange(len(values))[:, None] + np.array(offsets, np.intp)
    begins, ends = bounds[:-1].repeat(lengths)[:, None], bounds[1:].repeat(lengths)[:, None]
    result = values[np.clip(sources, 0, max(0, len(values) - 1))]
    result[(sources < begins) | (sources >= ends)] = outside
    return result


class Estimate(NamedTuple):
    formula: Formula
    kept: KeyIndex | None
    """The words that are not pooled, if any are."""
    seen: KeyIndex
    """The symbols that have a count."""


class CountedModel(SequenceModel):
    architecture: Counting

    def __init__(self, architecture: Counting, spec: ModelSpec) -> None:
        architecture.choose_symbol(spec)
        self.architecture, self.spec = architecture, spec
        self._kinds = (EMISSIONS, *architecture.events)
        nothing = np.empty((0, 2), np.uint64), np.empty(0, np.int32), np.zeros(1, np.int32)
        self._parts = [[self._count(kind, *nothing)] for kind in self._kinds]
        self._terms = [count_terms(nothing[0][:, 0], nothing[2])]
        self._estimated: Estimate | None = None

    @property
    def is_trained(self) -> bool:
        return any(map(len, self._parts[0]))

    @property
    def events(self) -> list[Events]:
        return list(map(_total, self._parts))

    def update(self, sequences: Sequences, gold: Classes) -> float:
        symbols = self.architecture.read_symbols(sequences, self.spec)
        for kind, parts in zip(self._kinds, self._parts, strict=True):
            _add(parts, self._count(kind, symbols, gold, sequences.bounds))
        if self.architecture.counts_terms:
            _add(self._terms, count_terms(symbols[:, 0], sequences.bounds))
        self._estimated = None
        return 0.0

    def _count(self, kind: EventKind, symbols: Hashes, gold: Classes, bounds: Classes) -> Events:
        edge = self.spec.n_classes
        if kind.counts_end:
            ends = np.unique(bounds[bounds > 0])
            gold, symbols = np.insert(gold, ends, edge), np.insert(symbols, ends, BOUNDARY, axis=0)
            bounds = np.concatenate([[0], ends + np.arange(1, len(ends) + 1)])
        classes = window(gold, bounds, tuple(range(1 - kind.n_labels, 1)), edge)
        known = (classes >= 0).all(axis=1)
        seen = window(symbols, bounds, kind.offsets, BOUNDARY)[known]
        return Events.tally(seen, classes[known], np.ones(len(seen), np.uint64))

    def _estimate(self) -> Estimate:
        events = self.events
        kept = self.architecture.kept_words(events[0], _total(self._terms))
        if kept is not None:
            events = [kind.with_symbols(pool(kind.symbols, kept)) for kind in events]
        counts = Counts(self.architecture, self.spec.n_classes, events[0], events[1:])
        seen = KeyIndex(np.unique(hash_rows(events[0].symbols)))
        return Estimate(self.architecture.estimate(counts), kept, seen)

    def _read(self, sequences: Sequences) -> tuple[Estimate, Hashes]:
        estimate = self._estimated = self._estimated or self._estimate()
        symbols = self.architecture.read_symbols(sequences, self.spec)
        return estimate, symbols if estimate.kept is None else pool(symbols, estimate.kept)

    def lattice(self, sequences: Sequences) -> Lattice:
        estimate, symbols = self._read(sequences)
        return estimate.formula(symbols, sequences.bounds)

    def has_seen(self, sequences: Sequences) -> NDArray[np.bool_]:
        """Whether each item's symbol was counted with any class."""
        estimate, symbols = self._read(sequences)
        return estimate.seen.rows(hash_rows(symbols)) > 0

    def add_counts(self, other: "CountedModel", classes: Classes) -> None:
        """`classes` gives this model's number for each of the other's classes."""
        renumbered = np.append(classes, self.spec.n_classes).astype(np.int32)
        for parts, events in zip(self._parts, other.events, strict=True):
            parts.append(Events(events.symbols, renumbered[events.classes], events.counts))
        _add(self._terms, _total(other._terms))
        self._estimated = None

    def get_weights(self) -> State:
        weights: State = {"events": [events.to_state() for events in self.events]}
        if self.architecture.counts_terms:
            weights["terms"] = _total(self._terms).to_state()
        return weights

    def set_weights(self, weights: State) -> None:
        self._parts = [
            [Events.from_state(state, len(kind.offsets), kind.n_labels, self.spec.n_classes)]
            for kind, state in zip(self._kinds, weights["events"], strict=True)
        ]
        if self.architecture.counts_terms:
            self._terms = [Events.from_state(weights["terms"], 1, 1, 1)]
        self._estimated = None


def _add(parts: list[Events], new: Events) -> None:
    parts.append(new)
    # Adding up only when the new counts rival the old keeps both time and memory linear.
    if sum(map(len, parts[1:])) > len(parts[0]):
        _total(parts)


def _total(parts: list[Events]) -> Events:
    """Their sum, which takes their place in the list."""
    if len(parts) > 1:
        parts[:] = [Events.add_up(parts)]
    return parts[0]


def merge_counts(
    models: list[tuple[SequenceModel, tuple[str, ...]]],
    spec: ModelSpec,
    class_names: tuple[str, ...],
) -> SequenceModel:
    """One model with the counts of several, each given with its own classes' names."""
    first = models[0][0]
    merged = first.architecture.create(spec)
    for model, names in models:
        if not (isinstance(model, CountedModel) and isinstance(merged, CountedModel)):
            raise DsdmError(f"Only counted models merge, and {model.architecture.name} is fitted.")
        if model.architecture != first.architecture or model.spec.has_tags != spec.has_tags:
            raise DsdmError("Models merge only if their settings and symbols are the same.")
        merged.add_counts(model, np.array([class_names.index(name) for name in names], np.int32))
    return merged
