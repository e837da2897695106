"""Parsed words in the one form that the role models read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from spacy.strings import get_string_id

from ...errors import DsdmError
from ...kernels.core.words import word_key
from ...kernels.roles.clauses import WORD_KINDS, Clauses
from ...kernels.roles.features import extract_word_features
from ...lang import word_lists
from ...models.lookup import Lookup
from ...models.sequences import COLUMN, Hashes, Sequences
from ..layers import LEMMAS, POS, TAGS, TREE, Layers
from .relations import read_relations

TAG_KINDS = {
    "verb": "VB VBD VBG VBN VBP VBZ MD VERB AUX",
    "adjective": "JJ JJR JJS ADJ",
    "adverb": "RB RBR RBS WRB ADV",
    "to": "TO",
    "wh": "WDT WP WP$ WRB",
    "opens": "``",
    "closes": "''",
}
BRACKETS = {"opens": '( [ { "', "closes": ') ] } "'}


def _kinds(words: dict[str, str], key: Callable[[str], int]) -> Lookup:
    bits: dict[int, int] = {}
    for kind, members in words.items():
        for member in map(key, members.split()):
            bits[member] = bits.get(member, 0) | 1 << WORD_KINDS.index(kind)
    return Lookup.from_mapping(bits)


@cache
def _kinds_by_word(lang: str) -> Lookup:
    lists = word_lists(lang)
    own = {"clausal adverb": lists.clausal_adverbs, "there": lists.existentials}
    return _kinds(BRACKETS | own, word_key)


BY_TAG = _kinds(TAG_KINDS, get_string_id)
GIVEN = np.array([COLUMN[column] for column in ("word", "word", "tag", "suffix3")])


@dataclass
class Syntax:
    words: Sequences
    lemmas: Hashes
    clauses: Clauses
    string: Callable[[int], str]

    @classmethod
    def read(cls, layers: Layers) -> "Syntax":
        """From tagged words, parsed in either scheme."""
        words = layers.words
        relations = read_relations(layers[TREE], layers.text_bounds, layers.string)
        kinds = BY_TAG.get_all(layers[TAGS]).astype(np.int32)
        kinds |= _kinds_by_word(layers.lang).get_all(words.columns[:, COLUMN["word"]])
        try:
            clauses = Clauses(layers.heads, relations, kinds, words.bounds)
        except ValueError as error:
            raise DsdmError(f"A Doc's parse is not a tree: {error}.") from None
        return cls(words, layers[LEMMAS], clauses, layers.string)

    @classmethod
    def unparsed(cls, layers: Layers) -> "Syntax":
        """Every word is a root. One without a lemma is its own; one without a tag has its POS."""
        words, lemmas = layers.words, layers[LEMMAS]
        if not layers.has(TAGS):
            words = replace(words, columns=words.columns.copy())
            np.copyto(words.columns[:, COLUMN["tag"]], layers[POS], where=layers[TAGS] == 0)
        nothing = np.zeros(len(lemmas), np.int32)
        clauses = Clauses(np.arange(len(lemmas), dtype=np.int32), nothing, nothing, words.bounds)
        orths = words.columns[:, COLUMN["orth"]]
        return cls(words, np.where(lemmas > 0, lemmas, orths), clauses, layers.string)

    @cached_property
    def columns(self) -> Sequences:
        """Each word's WORD_COLUMNS."""
        given = self.words.columns.take(GIVEN, axis=1)
        given[:, 1] = self.lemmas
        return Sequences(
            extract_word_features(self.clauses, given), self.words.bounds, self.words.lexeme
        )

    def text(self, word: int) -> str:
        return self.string(int(self.words.columns[word, COLUMN["orth"]]))

    def tags(self, words: Iterable[int]) -> list[str]:
        return [self.string(int(self.words.columns[word, COLUMN["tag"]])) for word in words]
