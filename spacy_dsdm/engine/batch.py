"""Docs as a record of layers. Token data crosses from spaCy here, once."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import accumulate, chain

import numpy as np
from numpy.typing import NDArray
from spacy.lexeme import Lexeme
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from ..doc.arrays import distinct_vocabs, read_attributes
from ..kernels.core.sentences import arrange
from ..kernels.core.tokens import find_gaps
from ..lang import ENGLISH, word_features
from ..models.sequences import COLUMN, Classes, Hashes, Sequences
from ..tasks.layers import LEMMAS, MORPHS, POS, SPACES, TAGS, TREE, Layers
from ..tasks.parsing.trees import find_roots
from .markup import RESPELLED, read_clean, respell
from .sentences import boundary_classifier

# Every batch has these. spaCy reads names faster than ids.
ALWAYS = ["ORTH", "SPACY", "SENT_START", "TAG"]
ORTH, SPACY, STARTS, TAG = range(len(ALWAYS))
ATTRIBUTE_OF = {TAGS: "TAG", POS: "POS", LEMMAS: "LEMMA", MORPHS: "MORPH", TREE: "DEP"}
EVERY_LAYER = (POS, LEMMAS, TREE)
NO_HEADS = np.empty(0, np.int32)


@cache
def attributes_for(layers: tuple[str, ...]) -> list[str]:
    """Each costs time for every token, so only those of the layers. A tree is made with POS."""
    own = [ATTRIBUTE_OF[layer] for layer in layers if layer in ATTRIBUTE_OF]
    return list(dict.fromkeys(chain(ALWAYS, own, ("POS", "HEAD") if TREE in layers else ())))


class Batch(Layers):
    """The words of some Docs, in sentences. White space is no word; nor is markup, if skipped."""

    encoder: object = None
    """The one whose vectors the words have."""

    def __init__(
        self,
        docs: Sequence[Doc],
        layers: tuple[str, ...] = (),
        skip_markup: bool = False,
        tokens: Hashes | None = None,
    ) -> None:
        """layers: those to read, besides the tags. tokens: their attributes, if already read."""
        self.docs, self.attributes = docs, attributes_for(layers)
        # As the Docs have them, but for the sentence starts, which are filled in.
        self.tokens = tokens = read_attributes(docs, self.attributes) if tokens is None else tokens
        # The layers of spans that other tasks gave, and that the Docs are to keep.
        self.supplied: list[str] = []
        self.offsets = [0, *accumulate(map(len, docs))]
        self.doc_bounds = np.array(self.offsets, np.int32)
        self.vocabs = distinct_vocabs(docs)
        lang = self.vocabs[0].lang or ENGLISH
        columns = self._extract_features(lang)
        # Of every token as it is written. They hold its length.
        self.flags = read_clean(lang, docs, self.offsets, columns)
        # positions[w] is word w's row in `tokens`. `kinds` is None unless some token is markup.
        self.positions, bounds, self.found_sentences, self.kinds = arrange(
            columns, tokens[:, SPACY], tokens[:, STARTS], self.doc_bounds, skip_markup,
            boundary_classifier(lang),
        )  # fmt: skip
        if self.kinds is not None and RESPELLED in self.kinds:
            self.flags = self.flags.copy()
            self._respell(lang, columns, self.kinds)
        self.has_gaps = len(self.positions) < len(columns)
        text_bounds, words = self.doc_bounds, tokens
        if self.has_gaps:
            columns, words = (rows.take(self.positions, axis=0) for rows in (columns, tokens))
            text_bounds = self.positions.searchsorted(text_bounds).astype(np.int32)
        places = {name: place for place, name in enumerate(self.attributes) if place > TAG}
        super().__init__(
            lang,
            Sequences(columns, bounds, partial(_find_lexeme, self.vocabs)),
            text_bounds,
            [vocab.strings for vocab in self.vocabs],
            {
                layer: words[:, places[name]]
                for layer, name in ATTRIBUTE_OF.items()
                if name in places
            },
            NO_HEADS,
        )
        if TREE in layers:
            self._read_trees(places["DEP"], places["HEAD"])
        if SPACES in layers:
            # What is passed over after a word counts as a space.
            self.values[SPACES] = words[:, SPACY] | (np.diff(self.positions, append=0) != 1)

    def _extract_features(self, lang: str) -> Hashes:
        extract, orths, tags = (
            word_features(lang).extract,
            self.tokens[:, ORTH],
            self.tokens[:, TAG],
        )
        if len(self.vocabs) == 1:
            return extract(orths, self.vocabs[0].strings, tags)
        parts = [extract(orths[rows], doc.vocab.strings, tags[rows]) for doc, rows in self._rows()]
        return np.concatenate(parts)

    def _respell(self, lang: str, columns: Hashes, kinds: NDArray[np.uint8]) -> None:
        spelling = slice(COLUMN["casing"])
        for doc, rows in self._rows():
            for i, orth in respell(doc, kinds[rows]):
                (row,) = word_features(lang).extract(np.array([orth], np.uint64), doc.vocab.strings)
                columns[rows.start + i, spelling] = row[spelling]

    def _rows(self) -> list[tuple[Doc, slice]]:
        return list(zip(self.docs, map(slice, self.offsets, self.offsets[1:]), strict=True))

    def _read_trees(self, relation: int, head: int) -> None:
        """Each word's head among the words, passing over other tokens."""
        gaps, in_some, in_all = find_gaps(self.tokens, self.doc_bounds)
        if in_all >> relation & 1:
            return
        self.is_parsed = gaps >> relation & 1 == 0 if in_some >> relation & 1 else True
        rows = np.arange(len(self.tokens))
        heads = rows + self.tokens.view(np.int64)[:, head]
        if self.has_gaps:
            words = np.full(len(rows), -1, np.int32)
            words[self.positions] = np.arange(len(self.positions))
            nearest = words[find_roots(np.where(words < 0, heads, rows))[heads[self.positions]]]
            heads = np.where(nearest < 0, words[self.positions], nearest)
        self.heads: Classes = heads.astype(np.int32)

    def word_range(self, span: Span) -> tuple[int, int]:
        """A span's bounds among the words, in a batch of one Doc."""
        start, end = self.positions.searchsorted([span.start, span.end]).tolist()
        return start, end


def _find_lexeme(vocabs: list[Vocab], orth: int) -> Lexeme:
    return next((vocab for vocab in vocabs[1:] if orth in vocab.strings), vocabs[0])[orth]
