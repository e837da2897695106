"""Docs as arrays. Token data crosses from spaCy here, once."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import DEP, HEAD, LEMMA, ORTH, POS, SENT_START, SPACY, TAG
from spacy.lexeme import Lexeme
from spacy.strings import get_string_id
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from ...kernels.core.sentences import arrange
from ...kernels.core.words import describe
from ...models.sequences import COLUMN, Classes, Hashes, Sequences
from ...parsing.trees import find_roots

ATTRIBUTES = [ORTH, SPACY, SENT_START, TAG, POS, LEMMA, HEAD, DEP]
ORTHS, SPACES, STARTS, TAGS, PARTS, LEMMAS, HEADS, DEPS = range(len(ATTRIBUTES))
SPACE_TAG = "_SP"
SPACE_TAG_ID = get_string_id(SPACE_TAG)


class Batch:
    """The words of some Docs, in sentences. A word is any token that is not white space."""

    def __init__(self, docs: Sequence[Doc], tokens: Hashes | None = None, last: int = TAGS) -> None:
        """`tokens` has a column for each of ATTRIBUTES, up to `last`."""
        self.docs = docs
        self.tokens = read_attributes(docs, ATTRIBUTES[: last + 1]) if tokens is None else tokens
        self.offsets = [0, *accumulate(map(len, docs))]
        self.doc_bounds = np.array(self.offsets, np.int32)
        self.vocabs = distinct_vocabs(docs)
        views = self._describe()
        views[:, COLUMN["tag"]] = self.tokens[:, TAGS]
        # positions[w] is word w's row in `tokens`.
        self.positions, bounds, found_sentences = arrange(
            views, self.tokens[:, SPACES], self.tokens[:, STARTS], self.doc_bounds
        )
        self._filled = {STARTS} if found_sentences else set()
        self._filled_strings: list[str] = []
        self.after_writing: Callable[[Sequence[Doc]], None] | None = None
        self.has_white_space = len(self.positions) < len(views)
        if self.has_white_space:
            views = views.take(self.positions, axis=0)
        self.words = Sequences(views, bounds, partial(find_lexeme, self.vocabs))

    def _describe(self) -> Hashes:
        if len(self.vocabs) == 1:
            return describe(self.tokens[:, ORTHS], self.vocabs[0].strings)
        parts = [describe(self.tokens[rows, ORTHS], doc.vocab.strings) for doc, rows in self]
        return np.concatenate(parts)

    def __iter__(self) -> Iterator[tuple[Doc, slice]]:
        """Each Doc, with its rows in `tokens`."""
        return zip(self.docs, map(slice, self.offsets, self.offsets[1:]), strict=True)

    def per_token(self, word_values: Hashes, white_space: int | Hashes) -> Hashes:
        """Spread a value for each word over all the tokens."""
        if not self.has_white_space:
            return word_values
        values = np.full(len(self.tokens), white_space, np.uint64)
        values[self.positions] = word_values
        return values

    def column(self, column: int) -> Hashes:
        """Each word's value in a column of `tokens`."""
        return self.tokens[self.positions if self.has_white_space else slice(None), column]

    def word_bounds(self) -> NDArray[np.intp]:
        """Each Doc's bounds among the words."""
        return self.positions.searchsorted(self.doc_bounds)

    def word_range(self, span: Span) -> tuple[int, int]:
        """A span's bounds among the words, in a batch of one Doc."""
        start, end = self.positions.searchsorted([span.start, span.end]).tolist()
        return start, end

    def heads(self) -> Classes:
        """Each word's head among the words, passing over white space."""
        rows = np.arange(len(self.tokens))
        heads = rows + self.tokens[:, HEADS].view(np.int64)
        if not self.has_white_space:
            return heads.astype(np.int32)
        words = np.full(len(rows), -1, np.int32)
        words[self.positions] = np.arange(len(self.positions))
        nearest = words[find_roots(np.where(words < 0, heads, rows))[heads[self.positions]]]
        return np.where(nearest < 0, words[self.positions], nearest)

    def replace(
        self, column: int, rows: NDArray[np.bool_], values: Hashes, strings: Sequence[str] = ()
    ) -> None:
        """As `fill`, but for the chosen tokens, whatever they hold."""
        np.copyto(self.tokens[:, column], values, where=rows)
        self._filled.add(column)
        self._filled_strings += strings

    def fill(self, column: int, values: Hashes, strings: Sequence[str] = ()) -> None:
        """Fill a column's gaps from a value for each token. `strings` spell the values."""
        self.replace(column, self.tokens[:, column] == 0, values, strings)

    def write_filled(self, docs: Sequence[Doc]) -> None:
        """Later components then find it ready. No value that a Doc had changes."""
        if self._filled:
            self.intern(self._filled_strings)
            columns = sorted(self._filled)
            self.write(docs, [ATTRIBUTES[i] for i in columns], self.tokens.take(columns, axis=1))
        if self.after_writing:
            self.after_writing(docs)

    def intern(self, strings: Sequence[str]) -> None:
        """Done for every batch, because a memory zone may since have freed the strings."""
        for vocab in self.vocabs:
            deque(map(vocab.strings.add, strings), maxlen=0)

    def string(self, string_id: int) -> str:
        """The text of a value in `tokens`, even of one that is filled in but not yet written."""
        if not any(string_id in vocab.strings for vocab in self.vocabs):
            self.intern(self._filled_strings)
        return find_string(self.vocabs, string_id)

    def write(self, docs: Sequence[Doc], attributes: list[int], values: Hashes) -> None:
        """Set token attributes from `values`, of shape (tokens, attributes)."""
        for doc, (_, rows) in zip(docs, self, strict=True):
            doc.from_array(attributes, values[rows])


def read_attributes(docs: Sequence[Doc], attributes: list[int]) -> Hashes:
    """Shape (tokens, attributes), for two attributes or more."""
    if len(docs) == 1:
        return docs[0].to_array(attributes)
    return np.concatenate([doc.to_array(attributes) for doc in docs])


def distinct_vocabs(docs: Sequence[Doc]) -> list[Vocab]:
    return list({id(doc.vocab): doc.vocab for doc in docs}.values())


def _vocab_with(vocabs: list[Vocab], string_id: int) -> Vocab:
    for vocab in vocabs[1:]:
        if string_id in vocab.strings:
            return vocab
    return vocabs[0]


def find_string(vocabs: list[Vocab], string_id: int) -> str:
    return _vocab_with(vocabs, string_id).strings[string_id]


def find_lexeme(vocabs: list[Vocab], orth: int) -> Lexeme:
    return _vocab_with(vocabs, orth)[orth]
