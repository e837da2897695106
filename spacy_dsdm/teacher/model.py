"""The encoder and its heads, applied to a few thousand words at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
import torch
from numpy.typing import NDArray
from spacy.strings import get_string_id

from ..errors import WeightFileError
from ..models.gain import Decision
from ..models.labels import Labels
from ..models.lattices import SpanLattice
from ..models.sequences import COLUMN, Floats, Hashes, Sequences
from ..parsing.constraints import LabelConstraints
from ..parsing.pieces import cut_into_pieces, join_pieces
from ..parsing.rules import ROOT_LABEL
from ..roles.syntax import Syntax
from ..senses.expressions import Expressions, Words
from ..senses.inventory import Inventory
from ..senses.model import choose_senses
from ..tagging.model import Tagger
from .annotation import Annotation, Spans, WordLayers, join, nothing
from .encoder import Encoder
from .heads import Heads
from .layers import Encoded
from .senses import ambiguous_synsets, identify
from .spelling import spell

# Their vectors take 12 KB a word. With fewer, sentences of one length would seldom meet.
WORDS_AT_A_TIME = 6000


@dataclass
class Given:
    """Words in sentences, with any tags in their view. A value that a Doc lacks is 0."""

    words: Sequences
    spaces: NDArray[np.bool_]
    pos: Hashes
    lemmas: Hashes
    string: Callable[[int], str]


class Teacher:
    def __init__(
        self, encoder: Encoder, heads: Heads, tagger: Tagger, inventory: Inventory
    ) -> None:
        """The tagger lends its lemmatizer."""
        heads.fit_to(encoder)
        self._synsets = ambiguous_synsets(inventory)
        settings = heads.senses.settings
        if (settings["inventory"], settings["n_synsets"]) != (
            identify(inventory),
            len(self._synsets),
        ):
            raise WeightFileError("The teacher's heads are for other senses than WordNet 3.0's.")
        self.encoder, self.heads, self.inventory = encoder, heads, inventory
        self._tagger = tagger
        self.relations = Labels((ROOT_LABEL, *heads.syntax.relations.names))
        self._constraints = LabelConstraints(heads.syntax.relations.names)

    @torch.no_grad()
    def annotate(self, given: Given, multiword: bool, kinds: Sequence[str]) -> Annotation:
        """kinds: the kinds of word that get frames."""
        pieces = replace(given.words, bounds=cut_into_pieces(given.words.bounds))
        blocks = (
            Given(words, given.spaces[own], given.pos[own], given.lemmas[own], given.string)
            for own, words in pieces.blocks(WORDS_AT_A_TIME)
        )
        whole = join([nothing(), *(self._annotate(block, multiword, kinds) for block in blocks)])
        found = whole.words
        join_pieces(found.heads, found.labels, found.pos, given.words.bounds, self.relations.names)
        return whole

    def encode(self, given: Given) -> Encoded:
        texts = list(map(given.string, given.words.views[:, COLUMN["orth"]].tolist()))
        spaces, bounds = given.spaces.tolist(), given.words.bounds
        sentences = [spell(texts[a:b], spaces[a:b]) for a, b in pairwise(bounds.tolist())]
        return Encoded(self.encoder.encode(sentences), bounds)

    def _annotate(self, given: Given, multiword: bool, kinds: Sequence[str]) -> Annotation:
        head, words, text = self.heads.syntax, given.words, self.encode(given)
        scores = head.predict(text)
        tags = words.views[:, COLUMN["tag"]]
        np.copyto(tags, head.tags.ids[scores.tags.argmax(1)], where=~head.tags.contain(tags))
        pos = np.where(given.pos, given.pos, head.pos.ids[scores.pos.argmax(1)])
        assert self._tagger.lemmatizer
        lemmas, (_, spelled, _) = self._tagger.lemmatizer.apply(words, given.string, head.tags)
        np.copyto(lemmas, given.lemmas, where=given.lemmas != 0)
        labels = self._constraints.choose(scores.relations, scores.heads, pos) + 1
        labels[scores.heads == np.arange(len(labels))] = 0
        # Nothing is in the Doc's vocabulary until it is written.
        new = {get_string_id(one): one for one in (*spelled, *self.relations.names)}

        def string(string_id: int) -> str:
            return new.get(string_id) or given.string(string_id)

        whole, deps = np.array([0, len(tags)], np.int32), self.relations.ids[labels]
        syntax = Syntax.read(words, lemmas, scores.heads, deps, whole.astype(np.intp), string)
        return Annotation(
            WordLayers(tags, pos, lemmas, scores.heads, labels),
            list(spelled),
            self._find_chunks(scores.chunks, words),
            self._find_senses(text, Words.read(words, whole, pos, lemmas, string), multiword),
            self.heads.roles.predict(text, syntax, kinds),
        )

    def _find_chunks(self, scores: Floats, words: Sequences) -> Spans:
        classes, confidences, _ = Decision().apply(SpanLattice(scores, words.bounds))
        spans, confidences = self.heads.syntax.chunk_classes.decode(
            classes, confidences, words.bounds
        )
        return Spans(spans[0], spans[1], spans[2], confidences)

    def _find_senses(self, text: Encoded, words: Words, multiword: bool) -> Spans:
        inventory = self.inventory
        found = Expressions(words, words.find(inventory, multiword), inventory, inventory)
        score = partial(self.heads.senses.score, text, self._synsets)
        targets, senses, confidences = choose_senses(found, score)
        return Spans(found.first[targets], found.last[targets], senses, confidences)
