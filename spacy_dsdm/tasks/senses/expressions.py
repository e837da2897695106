"""Text as the sense models read it. An expression is a word, or the several words of one entry."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id

from ...kernels.senses.names import find_names, find_targets
from ...kernels.senses.targets import WORD_FLAGS, read_words
from ...models.sequences import Classes, Hashes, Sequences
from ..layers import CHUNKS_KEY, LEMMAS, POS, Layers
from .inventory import Inventory
from .keys import PART_NAMES
from .names import name_tables

# Parts of speech are folded, because corpora disagree on the finer distinctions.
WORD_CLASSES = (*PART_NAMES, "ADP", "DET", "PRON", "NUM", "CCONJ", "PUNCT", "X")
FOLDED = {"PROPN": "NOUN", "AUX": "VERB", "SCONJ": "ADP", "PART": "ADP", "SYM": "PUNCT"}
PARTICLE_TAG = get_string_id("RP")
NO_ENTRY = -1


def _meanings() -> NDArray[np.uint8]:
    """For each of spaCy's parts of speech: its class, and its flags."""
    table = np.tile(
        np.array([WORD_CLASSES.index("X"), 0], np.uint8), (max(POS_IDS.values()) + 2, 1)
    )
    for name, number in POS_IDS.items():
        if (folded := FOLDED.get(name, name)) in WORD_CLASSES:
            table[number, 0] = WORD_CLASSES.index(folded)
    table[[POS_IDS["AUX"], POS_IDS["PROPN"]], 1] = WORD_FLAGS["auxiliary"], WORD_FLAGS["proper"]
    return table


MEANINGS = _meanings()


@dataclass(slots=True)
class Words:
    sentences: Sequences
    docs: Classes
    """The Docs' bounds among the words."""
    forms: Hashes
    lemmas: Hashes
    """Spelling keys. A word without a lemma is its own."""
    classes: NDArray[np.uint8]
    flags: NDArray[np.uint8]
    heads: NDArray[np.bool_] | None = None
    """Whether each word ends a chunk, for the models that ask."""

    @classmethod
    def read(cls, layers: Layers, with_pos: bool = True, with_heads: bool = False) -> "Words":
        sentences, lemmas = layers.words, layers[LEMMAS]
        pos = layers[POS] if with_pos else np.zeros(len(lemmas), np.uint64)
        keys, kinds = read_words(
            sentences.columns, pos, lemmas, MEANINGS, PARTICLE_TAG, layers.string
        )
        words = cls(sentences, layers.text_bounds, keys[0], keys[1], kinds[0], kinds[1])
        if with_heads:
            words.heads = np.zeros(len(lemmas), bool)
            words.heads[layers.spans[CHUNKS_KEY].lasts] = True
        return words

    def find(self, inventory: Inventory, multiword: bool) -> Classes:
        """Rows of the expressions' first words, last words and entries."""
        text = self.forms, self.lemmas, self.classes, self.flags
        return inventory.find(*text, self.sentences.bounds, multiword)


class Expressions:
    def __init__(
        self,
        words: Words,
        found: Classes,
        inventory: Inventory,
        wordnet: Inventory | None,
        minds_names: bool = True,
        bars_name_parts: bool = False,
    ) -> None:
        """`wordnet` describes the expressions, if the language is English."""
        self.words, self.inventory, self.wordnet = words, inventory, wordnet
        self.first, self.last, self.entries = found[0], found[1], found[2]
        # Each expression's kind of name, if any is one.
        self.names: NDArray[np.uint8] | None = None
        if minds_names and inventory.is_wordnet:
            text = words.sentences.columns, words.sentences.bounds, words.forms, words.lemmas
            facts = name_tables(inventory).facts
            self.names = find_names(
                *text, words.classes, words.flags, self.last, self.entries, facts, bars_name_parts
            )
        # Each expression's entry in WordNet, and its word class.
        self.wordnet_entries, self.classes = self._describe()
        # Bounds among the expressions.
        self.sentences = self.first.searchsorted(words.sentences.bounds).astype(np.int32)
        self.docs = self.first.searchsorted(words.docs).astype(np.int32)

    def targets(self) -> Classes:
        """The expressions that get a sense."""
        flags = self.words.flags if self.inventory.is_wordnet else None
        return find_targets(self.first, self.entries, flags, self.names)

    def _describe(self) -> tuple[Classes, NDArray[np.uint8]]:
        """With no tagger to say, every word counts as a noun."""
        if self.wordnet is None:
            return np.full(len(self.first), NO_ENTRY, np.int32), np.zeros(len(self.first), np.uint8)
        entries = self.entries
        if self.wordnet is not self.inventory:
            entries = self.words.find(self.wordnet, multiword=False)[2].take(self.first)
        own = self.words.classes.take(self.first)
        return entries, np.where(entries < 0, own, self.wordnet.parts.take(entries))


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
    return np.ascontiguousarray(rows.take(rows[0].argsort(), axis=1))
