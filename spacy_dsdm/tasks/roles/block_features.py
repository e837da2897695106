"""What the `blocks` model sees. With no tree, a phrase is a run of words of one class.

Saved weights depend on these definitions: add a column rather than changing one.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.strings import get_string_id

from ...kernels.core.sparse import hash_rows
from ...models.lookup import Lookup
from ...models.sequences import COLUMN, Classes, Hashes, Sequences
from .arguments import Predicates
from .block_settings import FEATURE_COLUMNS, OWN_COLUMNS, SPAN_COLUMNS, VERB_COLUMNS
from .syntax import Syntax

# An argument lies within this many words of its predicate, so that time stays linear.
REACH = 64
# Penn and universal tags. Any other tag is a class of its own.
CLASSES = (
    "NN NNS NNP NNPS JJ JJR JJS DT PDT CD PRP PRP$ POS HYPH $ AFX EX NOUN PROPN ADJ DET NUM PRON",
    "VB VBD VBG VBN VBP VBZ MD VERB AUX",
    "IN ADP SCONJ",
    ", : . NFP PUNCT",
    "RB RBR RBS ADV",
    "WDT WP WP$ WRB",
)
NOUN, VERB, MARKER, STOP = range(1, 5)
CLASS_OF_TAG = Lookup.from_mapping(
    {get_string_id(tag): n for n, tags in enumerate(CLASSES, 1) for tag in tags.split()}
)
# From the `flags` column, as in kernels/core/words.pxd.
LENGTH_SHIFT = np.uint64(20)
SHORT_WORD = 3
LONGEST_PATH = 6
BASE = 0x9E3779B97F4A7C15
SIZES = np.array([1, 2, 3, 4, 5, 7, 10, 15, 25])

Places = NDArray[Any]


class BlockFeatures:
    def __init__(self, syntax: Syntax) -> None:
        self._words = words = syntax.words
        word, tag, suffix, flags = (
            words.columns[:, COLUMN[column]] for column in ("word", "tag", "suffix3", "traits")
        )
        classes = CLASS_OF_TAG.get_all(tag).astype(np.uint64)
        # Without tags, short words stand in for the closed classes.
        untagged = np.where(flags >> LENGTH_SHIFT <= SHORT_WORD, word, np.uint64(NOUN))
        classes = np.where(classes > 0, classes, np.where(tag > 0, tag, untagged))
        sizes = np.diff(words.bounds)
        self._begin, self._end = words.bounds[:-1].repeat(sizes), words.bounds[1:].repeat(sizes)
        here = np.arange(len(word))
        opens = (here == self._begin) | (classes != np.roll(classes, 1))
        self._phrase = opens.cumsum() - 1
        edges = np.append(np.flatnonzero(opens), len(word))
        self._first, self._last = edges[self._phrase], edges[self._phrase + 1] - 1
        self._phrase_classes = np.append(classes[edges[:-1]], np.zeros(LONGEST_PATH, np.uint64))
        self._counts = {
            kind: np.append(0, (self._phrase_classes == kind).cumsum())
            for kind in (VERB, STOP, MARKER)
        }
        previous, following = self._beside(classes, -1), self._beside(classes, 1)
        further = self._beside(following, 1)
        fields = {
            "word": word, "lemma": syntax.lemmas, "tag": tag, "suffix3": suffix, "class": classes,
            "head": syntax.lemmas[self._last], "opener": self._beside(word, -1),
            "previous_class": previous, "next_class": following,
            "ahead": _join(following, further, self._beside(further, 1)),
            "behind": _join(previous, self._beside(previous, -1)),
        }  # fmt: skip
        self._own = fields
        self._table = np.stack([fields[column] for column in OWN_COLUMNS], axis=1)

    def _at(self, values: Hashes, places: Places, beside: Places) -> Hashes:
        """0 for a place outside the sentence of the word that it is beside."""
        is_inside = (self._begin[beside] <= places) & (places < self._end[beside])
        return values.take(places, mode="clip") * is_inside

    def _beside(self, values: Hashes, side: int) -> Hashes:
        """For each word, the value of the nearest word of the previous or the next phrase."""
        places = self._last + 1 if side > 0 else self._first - 1
        return self._at(values, places, self._first)

    def _path(self, low: Places, high: Places) -> Hashes:
        """The classes of the phrases from `low` up to `high`; 1 if there are too many."""
        path = np.zeros(len(low), np.uint64)
        for step in range(LONGEST_PATH):
            longer = (path + self._phrase_classes[low + step]) * np.uint64(BASE)
            np.copyto(path, longer, where=low + step < high)
        return np.where(high - low > LONGEST_PATH, np.uint64(1), path)

    def _count(self, kind: int, low: Places, high: Places) -> Places:
        return (self._counts[kind][high] - self._counts[kind][low]).clip(0, 3)

    def _describe_verbs(self, predicates: Predicates) -> Hashes:
        own, verbs = self._own, predicates.words
        one_back, two_back = (self._at(own["lemma"], verbs - n, verbs) for n in (1, 2))
        near, far = (self._at(own["class"], verbs - n, verbs) for n in (1, 2))
        fields = {
            "verb": own["lemma"][verbs],
            "verb_tag": own["tag"][verbs],
            "roleset": predicates.rolesets,
            # An auxiliary, or else what stands in its place.
            "voice": np.where(
                near == VERB, one_back, np.where(far == VERB, _join(two_back, near), near)
            ),
            "verb_behind": own["behind"][verbs],
            "verb_ahead": own["ahead"][verbs],
            "verb_next": self._at(own["word"], predicates.ends, verbs),
        }
        return np.stack([fields[column] for column in VERB_COLUMNS], axis=1)

    def _describe_pairs(self, predicates: Predicates, frames: Places, words: Places) -> Hashes:
        verbs = predicates.words[frames]
        side = 1 + (words >= verbs) + (words >= predicates.ends[frames])
        mine, its = self._phrase[words], self._phrase[verbs]
        low, high = np.minimum(mine, its), np.maximum(mine, its)
        columns = np.empty((len(words), len(FEATURE_COLUMNS)), np.uint64)
        columns[:, : len(OWN_COLUMNS)] = self._table.take(words, axis=0)
        columns[:, len(OWN_COLUMNS) : FEATURE_COLUMNS.index("side")] = self._describe_verbs(
            predicates
        )[frames]
        for column, values in {
            "side": side,
            "distance": 4 * SIZES.searchsorted(abs(words - verbs), "right") + side,
            "phrases": 4 * SIZES.searchsorted(high - low, "right") + side,
            "path": self._path(low + 1, high) + (2 * side + (low == high)).astype(np.uint64) * 2,
            "verbs": self._count(VERB, low + 1, high),
            "stops": self._count(STOP, low + 1, high),
            "markers": self._count(MARKER, low + 1, high),
        }.items():
            columns[:, FEATURE_COLUMNS.index(column)] = values
        return columns

    def extract_features(self, predicates: Predicates) -> tuple[Places, Sequences]:
        """A sequence for each predicate, of the words within its reach; and which those are."""
        verbs = predicates.words
        starts = np.maximum(self._begin[verbs], verbs - REACH)
        sizes = np.minimum(self._end[verbs], verbs + 1 + REACH) - starts
        bounds = np.append(0, sizes.cumsum()).astype(np.int32)
        frames = np.arange(len(verbs)).repeat(sizes)
        words = np.arange(bounds[-1]) + (starts - bounds[:-1])[frames]
        columns = self._describe_pairs(predicates, frames, words)
        return words, replace(self._words, columns=columns, bounds=bounds)

    def extract_block_features(
        self, predicates: Predicates, frames: Places, firsts: Classes, lasts: Classes
    ) -> Sequences:
        """A sequence for each predicate, of its blocks. `frames` are in order."""
        own, pairs = self._own, self._describe_pairs(predicates, frames, firsts)
        nearest = np.where(firsts < predicates.words[frames], lasts, firsts)
        gap = self._describe_pairs(predicates, frames, nearest)
        low, high = self._phrase[firsts], self._phrase[lasts] + 1
        fields = {
            "last": own["word"][lasts],
            "last_tag": own["tag"][lasts],
            "length": SIZES.searchsorted(lasts - firsts, "right").astype(np.uint64),
            "inside": self._path(low, np.minimum(high, low + 3)),
            "before": self._at(own["word"], firsts - 1, firsts),
            "after_class": self._at(own["class"], lasts + 1, lasts),
            "gap": gap[:, FEATURE_COLUMNS.index("path")],
            "gap_size": gap[:, FEATURE_COLUMNS.index("phrases")],
            "second_head": own["head"][np.minimum(self._last[firsts] + 1, lasts)],
            "inner_verbs": self._count(VERB, low, high).astype(np.uint64),
        }
        columns = np.column_stack(
            [pairs, *(fields[column] for column in SPAN_COLUMNS[len(FEATURE_COLUMNS) :])]
        )
        bounds = frames.searchsorted(np.arange(len(predicates.words) + 1)).astype(np.int32)
        return replace(self._words, columns=columns, bounds=bounds)


def _join(*fields: Hashes) -> Hashes:
    return hash_rows(np.stack(fields, axis=1))
