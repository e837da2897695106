"""Parsed words in the one form that the role models read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from spacy.strings import get_string_id

from ..errors import DsdmError
from ..kernels.core.words import word_key
from ..kernels.roles.clauses import KINDS, Clauses
from ..kernels.roles.views import describe_words
from ..models.lookup import Lookup
from ..models.sequences import COLUMN, Classes, Hashes, Sequences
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
WORD_KINDS = {
    "clausal adverb": "not n't nt never also still always often usually now just actually probably "
    "definitely certainly already currently sometimes then however therefore generally simply "
    "again today indeed clearly obviously perhaps all both",
    "there": "there",
    "opens": '( [ { "',
    "closes": ') ] } "',
}


def _kinds(words: dict[str, str], key: Callable[[str], int]) -> Lookup:
    bits: dict[int, int] = {}
    for kind, members in words.items():
        for member in map(key, members.split()):
            bits[member] = bits.get(member, 0) | 1 << KINDS.index(kind)
    return Lookup.from_mapping(bits)


BY_TAG, BY_WORD = _kinds(TAG_KINDS, get_string_id), _kinds(WORD_KINDS, word_key)
GIVEN = np.array([COLUMN[view] for view in ("word", "word", "tag", "suffix3")])


@dataclass
class Syntax:
    words: Sequences
    lemmas: Hashes
    clauses: Clauses
    string: Callable[[int], str]

    @classmethod
    def read(
        cls,
        words: Sequences,
        lemmas: Hashes,
        heads: Classes,
        deps: Hashes,
        texts: NDArray[np.intp],
        string: Callable[[int], str],
    ) -> "Syntax":
        """From tagged words, parsed in either scheme. `texts` says where each text starts."""
        relations = read_relations(deps, texts, string)
        kinds = BY_TAG.get_all(words.views[:, COLUMN["tag"]]).astype(np.int32)
        kinds |= BY_WORD.get_all(words.views[:, COLUMN["word"]])
        try:
            return cls(words, lemmas, Clauses(heads, relations, kinds, words.bounds), string)
        except ValueError as error:
            raise DsdmError(f"A Doc's parse is not a tree: {error}.") from None

    @classmethod
    def unparsed(cls, words: Sequences, lemmas: Hashes, string: Callable[[int], str]) -> "Syntax":
        """Every word is a root. One without a lemma is its own."""
        nothing = np.zeros(len(lemmas), np.int32)
        clauses = Clauses(np.arange(len(lemmas), dtype=np.int32), nothing, nothing, words.bounds)
        return cls(
            words, np.where(lemmas > 0, lemmas, words.views[:, COLUMN["orth"]]), clauses, string
        )

    @cached_property
    def views(self) -> Sequences:
        """Each word's WORD_VIEWS."""
        given = self.words.views.take(GIVEN, axis=1)
        given[:, 1] = self.lemmas
        return Sequences(describe_words(self.clauses, given), self.words.bounds, self.words.lexeme)

    def text(self, word: int) -> str:
        return self.string(int(self.words.views[word, COLUMN["orth"]]))

    def tags(self, words: Iterable[int]) -> list[str]:
        return [self.string(int(self.words.views[word, COLUMN["tag"]])) for word in words]
