"""Text as the sense models read it. An expression is a word, or the several words of one entry."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id

from ..kernels.senses.targets import MARKS, spelling_keys
from ..models.sequences import COLUMN, Classes, Hashes, Sequences
from .inventory import Inventory
from .keys import ADVERB, PART_NAMES
from .names import Cues, Names, find_names

# Parts of speech are folded, because corpora disagree on the finer distinctions.
WORD_CLASSES = (*PART_NAMES, "ADP", "DET", "PRON", "NUM", "CCONJ", "PUNCT", "X")
FOLDED = {"PROPN": "NOUN", "AUX": "VERB", "SCONJ": "ADP", "PART": "ADP", "SYM": "PUNCT"}
PARTICLE_TAG = np.uint64(get_string_id("RP"))
NO_ENTRY = -1


def _class_table() -> NDArray[np.uint8]:
    table = np.full(max(POS_IDS.values()) + 2, WORD_CLASSES.index("X"), np.uint8)
    for name, number in POS_IDS.items():
        if (folded := FOLDED.get(name, name)) in WORD_CLASSES:
            table[number] = WORD_CLASSES.index(folded)
    return table


CLASS_OF_POS = _class_table()


@dataclass(slots=True)
class Words:
    sentences: Sequences
    docs: Classes
    """The Docs' bounds among the words."""
    forms: Hashes
    lemmas: Hashes
    """Spelling keys. A word without a lemma is its own."""
    classes: NDArray[np.uint8]
    marks: NDArray[np.uint8]
    heads: NDArray[np.bool_] | None = None
    """Whether each word ends a chunk, for the models that ask."""
    is_proper: NDArray[np.bool_] | None = None

    @classmethod
    def read(
        cls,
        sentences: Sequences,
        docs: Classes,
        pos: Hashes,
        lemma_ids: Hashes,
        string: Callable[[int], str],
    ) -> "Words":
        views = sentences.views
        forms = spelling_keys(views[:, COLUMN["orth"]], string)
        lemmas = spelling_keys(lemma_ids, string)
        np.copyto(lemmas, forms, where=lemmas == 0)
        marks = (views[:, COLUMN["joint"]] != 0) * np.uint8(MARKS["hyphen"])
        marks |= (views[:, COLUMN["tag"]] == PARTICLE_TAG) * np.uint8(MARKS["particle"])
        marks |= (pos == POS_IDS["AUX"]) * np.uint8(MARKS["auxiliary"])
        classes = CLASS_OF_POS.take(pos.view(np.int64), mode="clip")
        return cls(
            sentences, docs, forms, lemmas, classes, marks, is_proper=pos == POS_IDS["PROPN"]
        )

    def find(self, inventory: Inventory, multiword: bool) -> Classes:
        """Rows of the expressions' first words, last words and entries."""
        text = self.forms, self.lemmas, self.classes, self.marks
        return inventory.find(*text, self.sentences.bounds, multiword)


class Expressions:
    def __init__(
        self,
        words: Words,
        found: Classes,
        inventory: Inventory,
        wordnet: Inventory | None,
        minds_names: bool = True,
    ) -> None:
        """`wordnet` describes the expressions, if the language is English."""
        self.words, self.inventory, self.wordnet = words, inventory, wordnet
        self.first, self.last, self.entries = found
        self._minds_names = minds_names and inventory.is_wordnet
        # Bounds among the expressions.
        self.sentences = self.first.searchsorted(words.sentences.bounds).astype(np.int32)
        self.docs = self.first.searchsorted(words.docs).astype(np.int32)

    def targets(self) -> Classes:
        """The expressions that get a sense."""
        has_sense = self.entries >= 0
        if self.inventory.is_wordnet:
            has_sense &= self.words.marks.take(self.first) & MARKS["auxiliary"] == 0
        if self.names:
            has_sense[self.names.nameless] = False
        return np.flatnonzero(has_sense).astype(np.int32)

    @cached_property
    def names(self) -> Names | None:
        words = self.words
        if not self._minds_names or words.is_proper is None or not words.is_proper.any():
            return None
        cues = Cues(words.is_proper, words.classes <= ADVERB, words.forms != words.lemmas)
        return find_names(words.sentences, cues, self.last, self.entries, self.inventory)

    @cached_property
    def wordnet_entries(self) -> Classes:
        if self.wordnet is None:
            return np.full(len(self.first), NO_ENTRY, np.int32)
        if self.wordnet is self.inventory:
            return self.entries
        return self.words.find(self.wordnet, multiword=False)[2].take(self.first)

    @cached_property
    def classes(self) -> NDArray[np.uint8]:
        """Each expression's word class. With no tagger to say, every word counts as a noun."""
        if self.wordnet is None:
            return np.zeros(len(self.first), np.uint8)
        entries = self.wordnet_entries
        return np.where(
            entries < 0, self.words.classes.take(self.first), self.wordnet.parts.take(entries)
        )


def make_room(found: Classes, given: Classes) -> Classes:
    """The `given` expressions, which do not overlap, and those `found` wherever they leave room."""
    lengths = found[1] - found[0] + 1
    edges = np.zeros(lengths.sum() + 1, np.int32)
    edges[given[0]] += 1
    edges[given[1] + 1] -= 1
    is_taken = edges.cumsum()[:-1] > 0
    n_taken = np.concatenate([[0], is_taken.cumsum()])
    fits = n_taken[found[1] + 1] == n_taken[found[0]]
    left_over = np.flatnonzero(~is_taken & ~fits.repeat(lengths))
    singles = np.stack([left_over, left_over, np.full(len(left_over), NO_ENTRY)])
    rows = np.concatenate([given, found[:, fits], singles], axis=1, dtype=np.int32)
    return rows.take(rows[0].argsort(), axis=1)
