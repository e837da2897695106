"""Docs as arrays. Token data crosses from spaCy here, once."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray
from spacy.lexeme import Lexeme
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from ...kernels.core.groups import intern
from ...kernels.core.sentences import arrange
from ...kernels.core.words import describe
from ...models.labels import Labels, Spelled
from ...models.sequences import COLUMN, Classes, Hashes, Sequences, is_full
from ...parsing.trees import find_roots
from ...tagging.breaks import find_breaks
from ..base.stored import BUNDLED_LANGUAGE
from .marks import BLANK, MARK_LABELS, RESPELLED, respell

# spaCy reads names faster than ids.
ATTRIBUTES = ["ORTH", "SPACY", "SENT_START", "TAG", "POS", "LEMMA", "HEAD", "DEP"]
ORTHS, SPACES, STARTS, TAGS, PARTS, LEMMAS, HEADS, DEPS = range(len(ATTRIBUTES))

Strings = Labels | Spelled


class Batch:
    """The words of some Docs, in sentences. White space is no word; nor are marks, if skipped."""

    def __init__(
        self,
        docs: Sequence[Doc],
        tokens: Hashes | None = None,
        last: int = TAGS,
        skip_marks: bool = False,
    ) -> None:
        """`tokens` has a column for each of ATTRIBUTES, up to `last`."""
        if tokens is None:
            tokens = read_attributes(docs, ATTRIBUTES[: last + 1])
        self.docs, self.tokens = docs, tokens
        self.offsets = [0, *accumulate(map(len, docs))]
        self.doc_bounds = np.array(self.offsets, np.int32)
        self.vocabs = distinct_vocabs(docs)
        views = self._describe()
        is_english = bool(docs) and docs[0].vocab.lang == BUNDLED_LANGUAGE
        judge = find_breaks if skip_marks and is_english else None
        # positions[w] is word w's row in `tokens`. `kinds` is None unless some token is a mark.
        self.positions, bounds, found_sentences, self.kinds = arrange(
            views, tokens[:, SPACES], tokens[:, STARTS], self.doc_bounds, skip_marks, judge
        )
        self._filled = {STARTS} if found_sentences else set()
        self._filled_strings: list[Strings] = []
        self.after_writing: Callable[[Sequence[Doc]], None] | None = None
        # Of every token as it is written. They hold its length.
        self.traits = views[:, COLUMN["traits"]]
        if self.kinds is not None and RESPELLED in self.kinds:
            self.traits = self.traits.copy()
            self._respell(views, self.kinds)
        self.has_gaps = len(self.positions) < len(views)
        if self.has_gaps:
            views = views.take(self.positions, axis=0)
        self.words = Sequences(views, bounds, partial(find_lexeme, self.vocabs))

    def _describe(self) -> Hashes:
        orths, tags = self.tokens[:, ORTHS], self.tokens[:, TAGS]
        if len(self.vocabs) == 1:
            return describe(orths, self.vocabs[0].strings, tags)
        parts = [describe(orths[rows], doc.vocab.strings, tags[rows]) for doc, rows in self]
        return np.concatenate(parts)

    def _respell(self, views: Hashes, kinds: NDArray[np.uint8]) -> None:
        spelling = slice(COLUMN["casing"])
        for doc, rows in self:
            for i, orth in respell(doc, kinds[rows]):
                (row,) = describe(np.array([orth], np.uint64), doc.vocab.strings)
                views[rows.start + i, spelling] = row[spelling]

    def __iter__(self) -> Iterator[tuple[Doc, slice]]:
        """Each Doc, with its rows in `tokens`."""
        return zip(self.docs, map(slice, self.offsets, self.offsets[1:]), strict=True)

    def per_token(self, word_values: Hashes, others: int | Hashes) -> Hashes:
        """Spread a value for each word over all the tokens."""
        if not self.has_gaps:
            return word_values
        values = np.full(len(self.tokens), others, np.uint64)
        values[self.positions] = word_values
        return values

    def spread(self, word_values: Hashes, by_kind: Hashes) -> Hashes:
        """As `per_token`, with a value for each kind of token that is no word."""
        if not self.has_gaps:
            return word_values
        return self.per_token(word_values, self.others(by_kind))

    def others(self, by_kind: Hashes) -> Hashes:
        return by_kind[BLANK if self.kinds is None else self.kinds]

    def lacks(self, column: int) -> bool:
        """Whether any word has no value there."""
        return not is_full(self.column(column))

    def column(self, column: int) -> Hashes:
        """Each word's value in a column of `tokens`."""
        return self.tokens[self.positions if self.has_gaps else slice(None), column]

    def word_bounds(self) -> NDArray[np.intp]:
        """Each Doc's bounds among the words."""
        return self.positions.searchsorted(self.doc_bounds)

    def word_range(self, span: Span) -> tuple[int, int]:
        """A span's bounds among the words, in a batch of one Doc."""
        start, end = self.positions.searchsorted([span.start, span.end]).tolist()
        return start, end

    def heads(self) -> Classes:
        """Each word's head among the words, passing over other tokens."""
        rows = np.arange(len(self.tokens))
        heads = rows + self.tokens.view(np.int64)[:, HEADS]
        if not self.has_gaps:
            return heads.astype(np.int32)
        words = np.full(len(rows), -1, np.int32)
        words[self.positions] = np.arange(len(self.positions))
        nearest = words[find_roots(np.where(words < 0, heads, rows))[heads[self.positions]]]
        return np.where(nearest < 0, words[self.positions], nearest)

    def replace(
        self, column: int, rows: NDArray[np.bool_] | bool, values: Hashes, *strings: Strings
    ) -> None:
        """As `fill`, but for the chosen tokens, whatever they hold."""
        np.copyto(self.tokens[:, column], values, where=rows)
        self._filled.add(column)
        self._filled_strings += strings

    def fill(self, column: int, values: Hashes, *strings: Strings) -> None:
        """Fill a column's gaps from a value for each token. `strings` spell the values."""
        self.replace(column, self.tokens[:, column] == 0, values, *strings)

    def write_filled(self, docs: Sequence[Doc]) -> None:
        """Later components then find it ready. No value that a Doc had changes."""
        if self._filled:
            self.intern(*self._filled_strings)
            columns = sorted(self._filled)
            self.write(docs, [ATTRIBUTES[i] for i in columns], self.tokens.take(columns, axis=1))
        if self.after_writing:
            self.after_writing(docs)

    def intern(self, *strings: Strings) -> None:
        """Checked for every batch, because a memory zone may since have freed the strings."""
        for vocab in self.vocabs:
            for some in (*strings, MARK_LABELS) if self.has_gaps else strings:
                if not (some.token and some.token in vocab.strings):
                    intern(vocab.strings, some.ids, some.names)
                    vocab.strings.add(some.token)

    def string(self, string_id: int) -> str:
        """The text of a value in `tokens`, even of one that is filled in but not yet written."""
        strings = _vocab_with(self.vocabs, string_id).strings
        if string_id not in strings:
            self.intern(*self._filled_strings)
        return strings[string_id]

    def write(self, docs: Sequence[Doc], attributes: list[str], values: Hashes) -> None:
        """Set token attributes from `values`, of shape (tokens, attributes)."""
        for doc, begin, end in zip(docs, self.offsets[:-1], self.offsets[1:], strict=True):
            doc.from_array(attributes, values[begin:end])


def read_attributes(docs: Sequence[Doc], attributes: Sequence[int | str]) -> Hashes:
    """Shape (tokens, attributes), for two attributes or more."""
    if len(docs) == 1:
        return docs[0].to_array(attributes)
    return np.concatenate([doc.to_array(attributes) for doc in docs])


def distinct_vocabs(docs: Sequence[Doc]) -> list[Vocab]:
    if len(docs) == 1:
        return [docs[0].vocab]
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
