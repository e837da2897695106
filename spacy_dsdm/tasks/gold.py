"""Gold annotation, lined up with the words that a task will see."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import DEP, HEAD, LEMMA, MORPH, ORTH, POS, SENT_START, TAG
from spacy.strings import StringStore
from spacy.tokens import Doc, Span

from ..errors import CorpusError
from ..lang.schemes import NO_FEATURES
from ..models.sequences import COLUMN, Classes, Hashes, Sequences
from .chunks.span_classes import OUTSIDE, UNLABELLED
from .layers import Layers, find_string
from .need import Need

GOLD_ATTRIBUTES = [ORTH, SENT_START, TAG, POS, LEMMA, HEAD, DEP, MORPH]

# A Doc's gold spans, and the tokens for which it does not say whether they are in one.
SpanGetter = Callable[[Doc], tuple[Iterable[Span], NDArray[np.bool_] | bool]]


@dataclass(eq=False)
class Gold:
    """Training is on the predicted Docs' words, since those are what the task will meet."""

    layers: Layers
    """Of the predicted Docs."""
    supply: Callable[[Sequence[Need]], None]
    """Has the engine add to those."""
    references: Sequence[Doc]
    stores: Sequence[StringStore]
    tokens: Hashes
    """The references' GOLD_ATTRIBUTES."""
    first: NDArray[np.intp]
    last: NDArray[np.intp]
    """Each word overlaps the gold tokens from `first` to `last`, numbered throughout."""

    @property
    def words(self) -> Sequences:
        return self.layers.words

    def _per_word(self, values: NDArray[Any], missing: int) -> NDArray[Any]:
        """A word that covers gold tokens with different values has none."""
        agree = (values[self.first] == values[self.last]) & (self.first >= 0)
        return np.where(agree, values[self.first], values.dtype.type(missing))

    def values(self, attribute: int) -> Hashes:
        """The string id of a token attribute for each word; 0 where it is missing."""
        return self._per_word(self.tokens[:, GOLD_ATTRIBUTES.index(attribute)], 0)

    @cached_property
    def tags(self) -> Hashes:
        """Many treebanks have no fine tags; their coarse parts of speech then serve."""
        tags = self.values(TAG)
        return tags if tags.any() else self.values(POS)

    def lemmas(self) -> Hashes:
        """Only a word that is a gold token can have its lemma."""
        is_whole = self.values(ORTH) == self.words.columns[:, COLUMN["orth"]]
        return self.values(LEMMA) * is_whole

    def morphs(self) -> Hashes:
        """In a sentence where some words have features, the others are known to have none."""
        morphs, bounds = self.values(MORPH), self.words.bounds
        counts = np.diff(np.flatnonzero(morphs).searchsorted(bounds))
        is_bare = (counts > 0).repeat(np.diff(bounds)) & (morphs == 0)
        is_bare &= (self.first == self.last) & (self.first >= 0)
        if is_bare.any():
            morphs[is_bare] = self.stores[0].add(NO_FEATURES)
        return morphs

    def arcs(self) -> tuple[Classes, Hashes]:
        """Each word's head among the words, or -1 if it is unknown, and the arc's label.

        A word over several gold tokens has the arc that leaves them. Several words in one gold
        token depend on the last of them.
        """
        distances, labels = (self.tokens[:, GOLD_ATTRIBUTES.index(name)] for name in (HEAD, DEP))
        heads = np.arange(len(labels)) + distances.view(np.int64)
        words, tokens = np.arange(len(self.first)), self.last.copy()
        for word in np.flatnonzero(self.first != self.last).tolist():
            covered = range(self.first[word], self.last[word] + 1)
            leaving = (t for t in covered if heads[t] == t or heads[t] not in covered)
            tokens[word] = min(leaving, key=lambda t: heads[t] != t, default=covered[0])
        owners = self.last_words()
        is_piece = owners[tokens] != words
        word_heads = np.where(is_piece, owners[tokens], owners[heads[tokens]])
        word_heads[(tokens < 0) | (labels[tokens] == 0)] = -1
        return word_heads.astype(np.int32), np.where(is_piece, np.uint64(0), labels[tokens])

    def first_words(self) -> NDArray[np.intp]:
        """For each gold token, the first word that overlaps it; -1 if none does."""
        tokens = np.arange(len(self.tokens))
        words = np.maximum.accumulate(self.last).searchsorted(tokens)
        return np.where(np.append(self.first, len(tokens))[words] <= tokens, words, -1)

    def last_words(self) -> NDArray[np.intp]:
        tokens = np.arange(len(self.tokens))
        words = np.maximum.accumulate(self.first).searchsorted(tokens, "right") - 1
        return np.where(np.append(self.last, -1)[words] >= tokens, words, -1)

    def spans(self, getter: SpanGetter) -> tuple[NDArray[np.intp], Hashes]:
        """For each word, the number of its span and the string id of that span's label."""
        numbers = np.full(len(self.tokens), OUTSIDE, np.intp)
        labels: list[int] = []
        offset = 0
        for doc in self.references:
            spans, unlabelled = getter(doc)
            if unlabelled is not False:
                numbers[offset : offset + len(doc)][unlabelled] = UNLABELLED
            for start, end, label in _without_overlaps(doc, spans):
                numbers[offset + start : offset + end] = len(labels)
                labels.append(label)
            offset += len(doc)
        numbers = self._per_word(numbers, UNLABELLED)
        # OUTSIDE and UNLABELLED index the two zeros.
        return numbers, np.array([*labels, 0, 0], np.uint64)[numbers]

    def string(self, string_id: int) -> str:
        return find_string(self.stores, string_id)

    def count(self, ids: Hashes) -> dict[str, int]:
        """How often each label occurs, among string ids in which 0 is none."""
        distinct, counts = np.unique(ids[ids != 0], return_counts=True)
        return dict(zip(map(self.string, distinct.tolist()), counts.tolist(), strict=True))

    def word_tags(
        self, words: NDArray[np.intp] | slice = slice(None)
    ) -> dict[tuple[int, str], int]:
        """How often each word has each tag, by the word's key."""
        keys = self.words.columns[words, COLUMN["word"]]
        pairs = Counter(zip(keys.tolist(), self.tags[words].tolist(), strict=True))
        return {(key, self.string(tag)): count for (key, tag), count in pairs.items() if tag}


def _without_overlaps(doc: Doc, spans: Iterable[Span]) -> list[tuple[int, int, int]]:
    ordered = sorted({(span.start, span.end, span.label) for span in spans if len(span)})
    previous_end = 0
    for start, end, label in ordered:
        if start < previous_end or not label:
            fault = "overlaps another" if label else "has no label"
            raise CorpusError(
                f"The gold span {doc[start:end].text!r} {fault}, in the Doc that begins "
                f"{doc[:8].text!r}. Chunks need labels and cannot overlap: see "
                "spacy.util.filter_spans."
            )
        previous_end = end
    return ordered
