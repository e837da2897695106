"""Counts to probabilities, leaving some for the events that were never seen."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.core.sparse import SparseTable, hash_rows
from ...kernels.core.table import KeyIndex
from ..interface import Architecture
from ..sequences import Hashes
from .events import Events
from .symbols import ABSENT

Probabilities = NDArray[np.float64]

METHODS = ("auto", "none", "additive", "good_turing", "unknown", "backoff")
# Larger counts are reliable as they stand, and their counts of counts are not.
GOOD_TURING_LIMIT = 5
# What the tag level adds to each count when backing off, there being no level below it.
TAG_LEVEL_ALPHA = 0.1
# Stands for the logarithm of 0, so that among impossible classes the least impossible wins.
IMPOSSIBLE = -1000.0


@dataclass(frozen=True, kw_only=True)
class SmoothingSettings(Architecture):
    smoothing: str = "additive"
    alpha: float = 0.1
    alphas: str = ""
    """An α for each of some words or tags, as in "the:2 NN:0.5". Huang 2013, equation 6.3."""
    k: float = 1.0
    backoff_weight: float = 8.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("smoothing", self.smoothing in METHODS, f"one of {', '.join(METHODS)}")
        self._require("alpha", 0 < self.alpha < 1e9, "above 0")
        self._require("k", 0 <= self.k < 1e9, "at least 0")
        self._require("backoff_weight", 0 < self.backoff_weight < 1e9, "above 0")
        if self.listed_alphas():
            self._require(
                "smoothing", self.smoothing in ("auto", "additive"), "additive for alphas"
            )

    def listed_alphas(self) -> dict[str, float]:
        entries = [entry.rpartition(":") for entry in self.alphas.split()]
        try:
            listed = {name: float(value) for name, _, value in entries}
        except ValueError:
            listed = {"": 0}
        are_sound = all(name and 0 < alpha < 1e9 for name, alpha in listed.items())
        self._require("alphas", are_sound, 'names with numbers above 0, as in "the:2 NN:0.5"')
        return listed


def ratio(counts: Any, totals: Any) -> Probabilities:
    """0 where the total is 0."""
    return counts / np.where(totals > 0, totals, 1)


def logarithm(probabilities: Probabilities) -> Probabilities:
    return np.log(
        probabilities, out=np.full(probabilities.shape, IMPOSSIBLE), where=probabilities > 0
    )


def good_turing(counts: NDArray[Any], n_unseen: float) -> tuple[Probabilities, float]:
    """The counts r* = (r + 1) n(r + 1) / n(r), and the count n(1) / n(0) for each unseen event."""
    capped = np.minimum(counts, GOOD_TURING_LIMIT + 2).astype(np.intp)
    n = np.bincount(capped, minlength=GOOD_TURING_LIMIT + 4)
    is_adjusted = (capped <= GOOD_TURING_LIMIT) & (n[capped + 1] > 0)
    adjusted = np.where(is_adjusted, (capped + 1) * n[capped + 1] / n[capped], counts)
    return adjusted, max(1, n[1]) / max(1, n_unseen)


def _pseudo_counts(
    counts: Hashes, n_bins: float, settings: SmoothingSettings
) -> tuple[Probabilities, float]:
    """Values for the seen events, and one to add to every event's."""
    if settings.smoothing == "good_turing":
        adjusted, unseen = good_turing(counts, n_bins - len(counts))
        return adjusted - unseen, unseen
    return counts.astype(np.float64), settings.alpha if settings.smoothing == "additive" else 0.0


def tags_only(symbols: Hashes) -> Hashes:
    tags = symbols.copy()
    tags[..., 0] = ABSENT
    return tags


def _tag_level(settings: SmoothingSettings) -> SmoothingSettings:
    return replace(settings, smoothing="additive", alpha=TAG_LEVEL_ALPHA)


class SymbolsGivenClass:
    """p(outcome | context, class). An event's first `n_given` symbols are the context."""

    def __init__(
        self,
        events: Events,
        n_given: int,
        n_classes: int,
        settings: SmoothingSettings,
        alphas_of: Callable[[Hashes], Probabilities] | None = None,
    ) -> None:
        """`alphas_of` gives symbols their own α. Several together take the middle one's."""
        self._n_given, self._settings = n_given, settings
        classes = events.classes[:, -1]
        contexts = hash_rows(events.symbols[:, :n_given])
        outcomes = events.symbols[:, n_given:]
        # The outcomes seen, and one for all the others.
        seen, firsts = np.unique(hash_rows(outcomes), return_index=True)
        n_bins = len(seen) + 1
        n_distributions = len(np.unique(contexts + classes.astype(np.uint64)))
        values, self._added = _pseudo_counts(events.counts, n_distributions * n_bins, settings)
        self._all_added, self._outcomes = self._added * n_bins, None
        if alphas_of:
            self._outcomes = KeyIndex(seen)
            own = alphas_of(outcomes[firsts, outcomes.shape[1] // 2])
            self._alphas = np.append(self._added, own)
            self._all_added = float(self._alphas.sum())
        self._joint = SparseTable(hash_rows(events.symbols), classes, values, n_classes)
        self._totals = SparseTable(contexts, classes, values, n_classes)
        if settings.smoothing == "backoff":
            self._variety = SparseTable(contexts, classes, np.ones(len(events)), n_classes)
            tags = events.with_symbols(tags_only(events.symbols))
            self._tags = SymbolsGivenClass(tags, n_given, n_classes, _tag_level(settings))
            spelled = np.concatenate([tags_only(outcomes), outcomes], axis=1)
            no_class = np.zeros_like(events.classes[:, -1:])
            spellings = Events.tally(spelled, no_class, events.counts)
            self._words = SymbolsGivenClass(spellings, outcomes.shape[1], 1, _tag_level(settings))

    def has_seen(self, symbols: Hashes) -> NDArray[np.bool_]:
        return self._joint.index.rows(hash_rows(symbols)) > 0

    def __call__(self, symbols: Hashes) -> Probabilities:
        """Shape (items, classes)."""
        contexts = hash_rows(symbols[:, : self._n_given])
        counts, totals = self._joint.rows(hash_rows(symbols)), self._totals.rows(contexts)
        if self._settings.smoothing == "unknown":
            counts[~counts.any(axis=1)] = self._settings.k
            return ratio(counts, totals + self._settings.k)
        if self._settings.smoothing == "backoff":
            outcomes = symbols[:, self._n_given :]
            spelled = np.concatenate([tags_only(outcomes), outcomes], axis=1)
            prior = self._tags(tags_only(symbols)) * self._words(spelled)
            weight = self._settings.backoff_weight * np.maximum(1, self._variety.rows(contexts))
            return (counts + weight * prior) / (totals + weight)
        if self._outcomes is None:
            counts += self._added
        else:
            counts += self._alphas[
                self._outcomes.rows(hash_rows(symbols[:, self._n_given :])), None
            ]
        return ratio(counts, totals + self._all_added)


class ClassGivenSymbol:
    """p(class | previous class, symbol), for events of one symbol and two classes."""

    def __init__(self, events: Events, n_classes: int, settings: SmoothingSettings) -> None:
        self._settings, self._width = settings, n_classes + 1
        keys = hash_rows(events.symbols)
        pairs = events.classes[:, 0] * self._width + events.classes[:, 1]
        n_distributions = len(np.unique(keys + events.classes[:, 0].astype(np.uint64)))
        values, self._added = _pseudo_counts(events.counts, n_distributions * n_classes, settings)
        self._counts = SparseTable(keys, pairs, values, self._width**2)
        overall = np.bincount(pairs, events.counts, self._width**2).reshape(self._width, -1)[:, :-1]
        self._overall = ratio(overall, overall.sum(axis=1, keepdims=True))
        if settings.smoothing == "backoff":
            tags = events.with_symbols(tags_only(events.symbols))
            self._tags = ClassGivenSymbol(tags, n_classes, _tag_level(settings))

    def __call__(self, symbols: Hashes) -> Probabilities:
        """Shape (items, previous classes and the start, classes)."""
        rows = self._counts.rows(hash_rows(symbols))
        counts = rows.reshape(len(rows), self._width, self._width)[:, :, :-1]
        if self._settings.smoothing == "unknown":
            # An unknown word says nothing, which leaves the previous class.
            counts = counts + self._settings.k * self._overall
        elif self._settings.smoothing == "backoff":
            counts = counts + self._settings.backoff_weight * self._tags(tags_only(symbols))
        counts = counts + self._added
        return ratio(counts, counts.sum(axis=2, keepdims=True))
