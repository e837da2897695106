"""Huang and Haralick's models that judge each symbol without its neighbours' classes."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .counting import Counting, Counts, EventKind, Formula, window
from .interface import Task
from .lattices import Lattice
from .sequences import Classes, Hashes
from .smoothing import logarithm
from .symbols import BOUNDARY

CONTEXTS = ("all", "open", "heads")


@dataclass(frozen=True, kw_only=True)
class Cim(Counting):
    """The context independence model: p(s | c) · p(c). Huang 2013, section 3.5.1."""

    name: ClassVar[str] = "cim"

    def estimate(self, counts: Counts) -> Formula:
        emission, prior = counts.given_class(counts.emissions), counts.log_prior()

        def formula(symbols: Hashes, bounds: Classes) -> Lattice:
            scores = logarithm(emission(symbols[:, None])) + prior
            return Lattice(scores.astype(np.float32), bounds)

        return formula


@dataclass(frozen=True, kw_only=True)
class Voting(Counting):
    """How the symbols around a word choose its sense. Huang 2013, section 7.4.1.

    Only `dsdm_wsd` reads these settings.
    """

    window: int = 4
    context: str = "all"
    equal_priors: bool = False
    sum_scores: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("window", 1 <= self.window <= 100, "between 1 and 100")
        self._require("context", self.context in CONTEXTS, f"one of {', '.join(CONTEXTS)}")


@dataclass(frozen=True, kw_only=True)
class Counted(Voting):
    """DSDM: p(s₋₁ | s, c) · p(s₊₁ | s, c) · p(s | c) · p(c). Their 2018 paper, equation 3."""

    name: ClassVar[str] = "counted"

    @property
    def events(self) -> tuple[EventKind, ...]:
        return EventKind((0, -1)), EventKind((0, 1))

    def estimate(self, counts: Counts) -> Formula:
        emission, prior = counts.given_class(counts.emissions), counts.log_prior()
        neighbours = [counts.given_class(events, n_given=1) for events in counts.own]

        def formula(symbols: Hashes, bounds: Classes) -> Lattice:
            scores = logarithm(emission(symbols[:, None])) + prior
            for kind, neighbour in zip(self.events, neighbours, strict=True):
                pairs = window(symbols, bounds, kind.offsets, BOUNDARY)
                # At the edge of a sequence the term is 1.
                scores += logarithm(neighbour(pairs)) * (pairs[:, 1, 1:] != BOUNDARY)
            return Lattice(scores.astype(np.float32), bounds)

        return formula


@dataclass(frozen=True, kw_only=True)
class Revised(Voting):
    """The revised model: p(s₋₁, s, s₊₁, c). Huang and Haralick 2018, equation 4."""

    name: ClassVar[str] = "revised"

    fall_back: bool = True
    """Judge three symbols that were never seen together by the middle one alone."""

    @property
    def events(self) -> tuple[EventKind, ...]:
        return (EventKind((-1, 0, 1)),)

    def choose_symbol(self, task: Task) -> str:
        """Three words together have rarely been seen before, unless there is a way to back off."""
        if self.symbol == "auto" and task.has_tags and self.smoothing != "backoff":
            return "tag"
        return super().choose_symbol(task)

    def estimate(self, counts: Counts) -> Formula:
        trigram, prior = counts.given_class(counts.own[0]), counts.log_prior()
        emission = counts.given_class(counts.emissions)

        def formula(symbols: Hashes, bounds: Classes) -> Lattice:
            trigrams = window(symbols, bounds, self.events[0].offsets, BOUNDARY)
            likelihoods = trigram(trigrams)
            if self.fall_back and self.smoothing != "backoff":
                unseen = ~trigram.has_seen(trigrams)
                likelihoods[unseen] = emission(symbols[unseen, None])
            return Lattice((logarithm(likelihoods) + prior).astype(np.float32), bounds)

        return formula
