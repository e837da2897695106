"""The perceptron's cut-off: rare words share one symbol, which then serves for unseen ones."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..sequences import COLUMN, Hashes, Sequences
from .symbols import RARE

WORD = COLUMN["word"]
HIDDEN = [WORD, COLUMN["orth"]]


class RareWords:
    """Counts as training goes, because spaCy's loop never shows a model its whole corpus."""

    def __init__(self, min_count: int, common: Hashes) -> None:
        if common.ndim != 1 or common.dtype != np.uint64:
            raise ValueError("its common words are not a list of keys")
        self._min_count, self.common = min_count, np.unique(common)
        self._counts = Counter[int]()
        self._sentences: set[tuple[int, int]] = set()

    def count(self, sequences: Sequences) -> None:
        """A sentence that an earlier batch had is not counted again, so epochs add nothing."""
        words, copies = sequences.columns[:, WORD].tolist(), Counter[int]()
        new: list[int] = []
        for begin, end in pairwise(sequences.bounds.tolist()):
            key = hash(tuple(words[begin:end]))
            copies[key] += 1
            if (key, copies[key]) not in self._sentences:
                self._sentences.add((key, copies[key]))
                new += words[begin:end]
        self._counts.update(new)
        if common := [word for word in set(new) if self._counts[word] >= self._min_count]:
            self.common = np.union1d(self.common, np.array(common, np.uint64))

    def hide(self, sequences: Sequences) -> Sequences:
        """A rare word keeps its shape and its ends."""
        columns, words = sequences.columns.copy(), sequences.columns[:, WORD]
        is_rare = self.common.searchsorted(words) == self.common.searchsorted(words, "right")
        columns[np.ix_(is_rare, HIDDEN)] = RARE
        return replace(sequences, columns=columns)
