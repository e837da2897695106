"""Which words keep a symbol of their own. Huang 2013, section 6.2.4.

A document is one sequence: a sentence, or the context of a word whose sense is wanted.
"""

from dataclasses import dataclass

import numpy as np

from ...kernels.core.sparse import hash_rows
from ...kernels.core.table import KeyIndex
from ..interface import Architecture
from ..sequences import Classes, Hashes
from .events import Events
from .symbols import BOUNDARY, RARE


@dataclass(frozen=True, kw_only=True)
class PruningSettings(Architecture):
    min_count: int = 1
    min_tf: int = 1
    min_df: int = 1
    max_df: float = 1.0
    min_tf_idf: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        for setting in ("min_count", "min_tf", "min_df"):
            self._require(setting, getattr(self, setting) >= 1, "at least 1")
        self._require("max_df", 0 < self.max_df <= 1, "a share above 0 and at most 1")
        self._require("min_tf_idf", 0 <= self.min_tf_idf < 1e9, "at least 0")

    @property
    def counts_terms(self) -> bool:
        """Whether pruning needs more than the counts of the labelled words."""
        return (self.min_tf, self.min_df, self.max_df, self.min_tf_idf) != (1, 1, 1, 0)

    def kept_words(self, emissions: Events, terms: Events) -> KeyIndex | None:
        """None if nothing is pruned. `terms` is from `count_terms`."""
        if self.counts_terms:
            words = self._kept_terms(terms)
        elif self.min_count > 1:
            words, places = np.unique(emissions.symbols[:, 0, 0], return_inverse=True)
            words = words[np.bincount(places, emissions.counts, len(words)) >= self.min_count]
        else:
            return None
        return KeyIndex(np.unique(hash_rows(np.append(words, BOUNDARY))))

    def _kept_terms(self, terms: Events) -> Hashes:
        words, places = np.unique(terms.symbols[:, 0, 0], return_inverse=True)
        tf = terms.symbols[:, 0, 1].astype(np.float64)
        totals = np.bincount(places, tf * terms.counts, len(words))
        df = np.bincount(places, terms.counts, len(words))
        highest_tf = np.ones(len(words))
        np.maximum.at(highest_tf, places, tf)
        n_documents = df.max(initial=1)
        weights = (1 + np.log(highest_tf)) * np.log(n_documents / df)
        return words[
            (totals >= self.min_count)
            & (highest_tf >= self.min_tf)
            & (df >= self.min_df)
            & (df / n_documents <= self.max_df)
            & (weights >= self.min_tf_idf)
        ]


def count_terms(words: Hashes, bounds: Classes) -> Events:
    """For each word and term frequency, which stands in place of a tag: how many documents.

    Every document also has one BOUNDARY, so that the highest document frequency is their number.
    """
    lengths = np.diff(bounds)
    documents = np.append(np.arange(len(lengths)).repeat(lengths), np.flatnonzero(lengths))
    words = np.append(words, np.full(np.count_nonzero(lengths), BOUNDARY))
    pairs = hash_rows(np.stack([words, documents.astype(np.uint64)], axis=1))
    _, firsts, tf = np.unique(pairs, return_index=True, return_counts=True)
    symbols = np.stack([words[firsts], tf.astype(np.uint64)], axis=1)[:, None]
    return Events.tally(symbols, np.zeros((len(tf), 1), np.int32), np.ones(len(tf), np.uint64))


def pool(symbols: Hashes, kept: KeyIndex) -> Hashes:
    """The symbols, with RARE for each word that is not kept."""
    pooled = symbols.copy()
    words = pooled.reshape(-1, 2)[:, 0]
    words[kept.rows(hash_rows(words)) == 0] = RARE
    return pooled
