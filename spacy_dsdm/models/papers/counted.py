"""Huang and Haralick's models that judge each symbol without its neighbours' classes."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ..interface import ModelSpec
from ..lattices import Lattice
from ..sequences import Classes, Hashes
from .counting import Counting, Counts, EventKind, Formula, window
from .smoothing import logarithm
from .symbols import BOUNDARY

CONTEXTS = ("auto", "all", "open", "heads")
NEIGHBOURS = ("auto", "context", "sentence")
ROOTS = ("path", "ancestors", "judged")


@dataclass(frozen=True, kw_only=True)
class PathSettings(Counting):
    """How a path through a phrase tree finds a verb's arguments. Huang 2013, section 7.5.4."""

    step_down: bool = False
    """Whether the path visits the verb's auxiliaries."""
    roots: str = "path"
    """The siblings of the path; those of its ancestors too; or of both, those judged arguments."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("roots", self.roots in ROOTS, f"one of {', '.join(ROOTS)}")


@dataclass(frozen=True, kw_only=True)
class Cim(PathSettings):
    """The context independence model: p(s | c) · p(c). Huang 2013, section 3.5.1."""

    name: ClassVar[str] = "cim"

    def estimate(self, counts: Counts) -> Formula:
        return _product(counts)


@dataclass(frozen=True, kw_only=True)
class Voting(PathSettings):
    """How the symbols around a word choose its sense. Huang 2013, section 7.4.1."""

    window: int = 4
    context: str = "auto"
    neighbours: str = "auto"
    """Where a symbol's left and right symbols come from. The 2018 paper's 6.3.1 has "sentence"."""
    abstain: bool | None = None
    """Whether a symbol that was never seen has no say. By default, with neighbours=sentence."""
    equal_priors: bool = False
    sum_scores: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("window", 1 <= self.window <= 100, "between 1 and 100")
        self._require("context", self.context in CONTEXTS, f"one of {', '.join(CONTEXTS)}")
        self._require(
            "neighbours", self.neighbours in NEIGHBOURS, f"one of {', '.join(NEIGHBOURS)}"
        )
        if not self.prefers_open_words:
            # Settled at once, so that these equal the settings in older files, and merge with them.
            for setting, usual in (("context", "all"), ("neighbours", "context")):
                if getattr(self, setting) == "auto":
                    object.__setattr__(self, setting, usual)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An older pickle lacks `neighbours`, which is then still to be settled."""
        vars(self).update(state)
        self.__post_init__()

    @property
    def prefers_open_words(self) -> bool:
        """Whether "auto" is the 2018 paper's context, and not the dissertation's."""
        return False

    def for_senses(self, is_english: bool) -> "Voting":
        """With a choice for each "auto". Only English words have parts of speech here."""
        # Tags alone, which suit the revised model for chunks, say little about a sense.
        chosen: dict[str, Any] = {
            "symbol": "word+tag" if is_english else "word",
            "context": "open" if is_english else "all",
            "neighbours": "sentence",
        }
        return replace(self, **{k: v for k, v in chosen.items() if getattr(self, k) == "auto"})

    @property
    def counts_terms(self) -> bool:
        # A word that is only ever a neighbour has no class, but may be common.
        return super().counts_terms or (self.neighbours == "sentence" and self.min_count > 1)


@dataclass(frozen=True, kw_only=True)
class Counted(Voting):
    """DSDM: p(s₋₁ | s, c) · p(s₊₁ | s, c) · p(s | c) · p(c). Their 2018 paper, equation 3."""

    name: ClassVar[str] = "counted"

    @property
    def events(self) -> tuple[EventKind, ...]:
        return EventKind((0, -1)), EventKind((0, 1))

    def estimate(self, counts: Counts) -> Formula:
        return _product(counts)


@dataclass(frozen=True, kw_only=True)
class Revised(Voting):
    """The revised model: p(s₋₁, s, s₊₁, c). Huang and Haralick 2018, equation 4."""

    name: ClassVar[str] = "revised"

    fall_back: bool = True
    """Judge three symbols that were never seen together by the middle one alone."""
    factored: bool = False
    """p(s₋₁ | s₊₁, s, c) · p(s₊₁ | s, c) · p(s | c) · p(c), each smoothed, as in section 6.3.2."""

    @property
    def events(self) -> tuple[EventKind, ...]:
        if self.factored:
            return EventKind((0, 1, -1)), EventKind((0, 1))
        return (EventKind((-1, 0, 1)),)

    @property
    def prefers_open_words(self) -> bool:
        return self.factored

    def choose_symbol(self, spec: ModelSpec) -> str:
        """Three words together have rarely been seen before, unless there is a way to back off."""
        if self.symbol == "auto" and spec.has_tags and self.smoothing != "backoff":
            return "tag"
        return super().choose_symbol(spec)

    def estimate(self, counts: Counts) -> Formula:
        if self.factored:
            return _product(counts)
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


def _product(counts: Counts) -> Formula:
    """p(s | c) · p(c), and for each of the model's events, p(its last symbol | the others, c)."""
    emission, prior = counts.given_class(counts.emissions), counts.log_prior()
    factors = [
        (kind.offsets, counts.given_class(events, n_given=len(kind.offsets) - 1))
        for kind, events in zip(counts.settings.events, counts.own, strict=True)
    ]

    def formula(symbols: Hashes, bounds: Classes) -> Lattice:
        scores = logarithm(emission(symbols[:, None])) + prior
        for offsets, factor in factors:
            seen = window(symbols, bounds, offsets, BOUNDARY)
            # At the edge of a sequence the term is 1.
            scores += logarithm(factor(seen)) * (seen[:, -1, 1:] != BOUNDARY)
        return Lattice(scores.astype(np.float32), bounds)

    return formula
