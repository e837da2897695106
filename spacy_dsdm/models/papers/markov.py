"""The counted models with class-to-class probabilities."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...errors import DsdmError
from ..interface import ModelSpec
from ..lattices import ChainLattice, Lattice, MarginalLattice
from ..sequences import Classes, Hashes
from .counting import CountedModel, Counting, Counts, EventKind, Formula
from .events import Events
from .smoothing import ClassGivenSymbol, Probabilities, logarithm, ratio

# These two hold a number for every three classes, or for every two classes and a word.
MAX_CUBIC_CLASSES = 320


def _tabulate(events: Events, n_classes: int) -> Probabilities:
    """The counts of runs of classes, with an axis for each place in the run."""
    table = np.zeros((n_classes + 1,) * events.classes.shape[1])
    np.add.at(table, tuple(events.classes.T), events.counts)
    return table


def _chain(counts: Counts, transitions: Probabilities, lattice: type[ChainLattice]) -> Formula:
    emission = counts.given_class(counts.emissions)

    def formula(symbols: Hashes, bounds: Classes) -> Lattice:
        scores = logarithm(emission(symbols[:, None])).astype(np.float32)
        return lattice(scores, bounds, transitions)

    return formula


def _first_order(counts: Counts, stop: bool = False) -> Probabilities:
    """log p(c | c₋₁), unsmoothed. The dissertation has no term for the end of a sequence."""
    pairs = _tabulate(counts.own[0], counts.n_classes)
    transitions = logarithm(ratio(pairs, pairs.sum(axis=1, keepdims=True)))
    if not stop:
        transitions[:, -1] = 0
    return transitions[None, None]


def _require_few_classes(name: str, spec: ModelSpec) -> None:
    if spec.n_classes > MAX_CUBIC_CLASSES:
        raise DsdmError(
            f"This {name} model takes at most {MAX_CUBIC_CLASSES} classes; the labels make "
            f"{spec.n_classes}."
        )


@dataclass(frozen=True, kw_only=True)
class Markov(Counting):
    # With add-one and IOB1, an unseen word is likeliest in the rarest class, and splits its chunk.
    scheme: str = "iob2"
    smoothing: str = "auto"


@dataclass(frozen=True, kw_only=True)
class Csdm(Markov):
    """The class sequence dependence model: Π p(s | c) · p(c | c₋₁), by forward-backward.

    Huang 2013, sections 3.5.2 and 4.1.
    """

    name: ClassVar[str] = "csdm"

    @property
    def events(self) -> tuple[EventKind, ...]:
        return (EventKind((), 2),)

    def estimate(self, counts: Counts) -> Formula:
        return _chain(counts, _first_order(counts), MarginalLattice)


@dataclass(frozen=True, kw_only=True)
class Hmm(Markov):
    """By Viterbi. Type 1 is Π p(s | c) · p(c | c₋₁), and type 2 is Π p(c | c₋₁, s).

    Huang 2013, sections 4.2.1 and 4.2.2.
    """

    name: ClassVar[str] = "hmm"

    type: int = 1
    stop: bool = False
    """Whether a path ends with p(stop | c), as in Kandiah and Wang's equation 1."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("type", self.type in (1, 2), "1 or 2")
        self._require(
            "type", self.type == 1 or not (self.stop or self.alphas), "1 for stop or alphas"
        )

    @property
    def events(self) -> tuple[EventKind, ...]:
        return (EventKind(() if self.type == 1 else (0,), 2, counts_end=self.stop),)

    def create(self, spec: ModelSpec) -> CountedModel:
        if self.type == 2:
            _require_few_classes(self.name, spec)
        return super().create(spec)

    def estimate(self, counts: Counts) -> Formula:
        if self.type == 1:
            return _chain(counts, _first_order(counts, self.stop), ChainLattice)
        next_class = ClassGivenSymbol(counts.own[0], counts.n_classes, self)

        def formula(symbols: Hashes, bounds: Classes) -> Lattice:
            steps = np.pad(logarithm(next_class(symbols[:, None])), [(0, 0), (0, 0), (0, 1)])
            scores = np.zeros((len(symbols), counts.n_classes), np.float32)
            return ChainLattice(scores, bounds, steps[:, None])

        return formula


@dataclass(frozen=True, kw_only=True)
class Hmm2(Markov):
    """A second-order HMM: Π p(s | c) · p(c | c₋₂, c₋₁). Kandiah and Wang, 1.1 and 2.1.1."""

    name: ClassVar[str] = "hmm2"

    interpolate: bool = True

    @property
    def events(self) -> tuple[EventKind, ...]:
        return (EventKind((), 3, counts_end=True),)

    def create(self, spec: ModelSpec) -> CountedModel:
        _require_few_classes(self.name, spec)
        return super().create(spec)

    def estimate(self, counts: Counts) -> Formula:
        triples = _tabulate(counts.own[0], counts.n_classes)
        probabilities = ratio(triples, triples.sum(axis=2, keepdims=True))
        if self.interpolate:
            pairs, singles = triples.sum(axis=0), triples.sum(axis=(0, 1))
            bigrams = ratio(pairs, pairs.sum(axis=1, keepdims=True))
            unigrams = ratio(singles, singles.sum())
            lower = _shrink(bigrams, unigrams, pairs)
            probabilities = _shrink(probabilities, lower, triples)
            # The paper ends with two stop labels. The second is certain, until it is shrunk too.
            endings = pairs[:, -1]
            last = _shrink(endings > 0, _shrink(1, unigrams[-1], singles[-1]), endings)
            probabilities[:, :, -1] *= last
        return _chain(counts, logarithm(probabilities)[None], ChainLattice)


def _shrink(estimate: Any, fallback: Any, count: Any) -> Probabilities:
    """The paper's equations 9 to 11: the more often an event was seen, the more it is trusted."""
    trust = (np.log1p(count) + 1) / (np.log1p(count) + 2)
    return trust * estimate + (1 - trust) * fallback
