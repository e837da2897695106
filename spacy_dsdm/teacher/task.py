"""The transformer and its heads, as one more source of a batch's layers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise

import numpy as np
import torch
from thinc.api import get_torch_default_device

from ..choices import check_flag
from ..errors import DsdmError
from ..lang import ENGLISH
from ..lang.en.detokenizing import spell
from ..models.gain import Decision
from ..models.labels import Labels
from ..models.lattices import SpanLattice
from ..models.sequences import COLUMN, Floats, Sequences
from ..tasks.chunks.model import JOINS_LISTS
from ..tasks.chunks.span_classes import SpanClasses
from ..tasks.layers import (
    CHUNKS_KEY,
    ENTITIES_KEY,
    LEMMAS,
    MORPHS,
    POS,
    ROLES_KEY,
    SENSES_KEY,
    SPACES,
    TAGS,
    TREE,
    Layers,
    Spans,
)
from ..tasks.need import Need
from ..tasks.parsing.pieces import cut_into_pieces, join_pieces
from ..tasks.parsing.task import check_scheme, give_tree
from ..tasks.registry import supplier
from ..tasks.roles.syntax import Syntax
from ..tasks.roles.task import check_kinds, give_frames
from ..tasks.senses.expressions import Expressions, Words
from ..tasks.senses.model import choose_senses
from ..tasks.senses.task import check_multiword, give_senses, wordnet
from ..tasks.tagging.task import derive
from ..tasks.task import Task
from . import DEFAULT_ENCODER
from .heads import KIND, Heads
from .modules import Encoded
from .transformer import Transformer, shared_transformer

# Their vectors take 12 KB a word. With fewer, sentences of one length would seldom meet.
WORDS_AT_A_TIME = 6000
WORD_LAYERS = (TAGS, POS, LEMMAS, MORPHS)


@dataclass(frozen=True, kw_only=True)
class Teaching(Task[Heads]):
    name, weights_type = KIND, Heads
    gives = (*WORD_LAYERS, TREE, CHUNKS_KEY, SENSES_KEY, ROLES_KEY, ENTITIES_KEY)
    checks = {  # noqa: RUF012
        "multiword": check_multiword,
        "predicates": check_kinds,
        "scheme": check_scheme,
        "ents": partial(check_flag, "ents"),
    }

    encoder: str = DEFAULT_ENCODER
    multiword: bool = True
    predicates: Sequence[str] = ("verb",)
    scheme: str = "ud"
    int8: bool = True
    ents: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.lang != ENGLISH:
            raise DsdmError(
                f"dsdm_teacher is for English, but this pipeline's language is {self.lang!r}. "
                "`distill --teacher` takes a pipeline in any language."
            )
        self.transformer  # noqa: B018  One that cannot be loaded is refused at once.

    @cached_property
    def transformer(self) -> Transformer:
        return shared_transformer(self.encoder, get_torch_default_device(), self.int8)

    def needs(self, weights: Heads) -> Sequence[Need]:
        return (Need(SPACES, is_optional=True),)

    def skips_markup(self, weights: Heads) -> bool:
        return True

    @torch.no_grad()
    def predict(self, weights: Heads, layers: Layers) -> None:
        weights.fit_to(self.transformer)
        if self.ents and not weights.entities:
            raise DsdmError(
                f"{self.component!r} was saved with no head for entities. For `ents`, add a new "
                "dsdm_teacher to the pipeline in its place."
            )
        pieces = replace(layers.words, bounds=cut_into_pieces(layers.words.bounds))
        blocks = list(pieces.blocks(WORDS_AT_A_TIME)) or [(slice(0, 0), pieces)]
        parts = [self._annotate(weights, _part_of(layers, *block)) for block in blocks]
        firsts = [own.start for own, _ in blocks]
        for layer in WORD_LAYERS:
            layers.set(layer, np.concatenate([part[layer] for part in parts]))
        for layer in parts[0].spans:
            layers.spans[layer] = _join([part.spans[layer] for part in parts], firsts)
        if not layers.has(TREE):
            relations = weights.syntax.all_relations
            heads = np.concatenate([one.heads + at for one, at in zip(parts, firsts, strict=True)])
            labels = relations.classes(np.concatenate([part[TREE] for part in parts]))
            join_pieces(heads, labels, layers[POS], layers.words.bounds, relations.names)
            give_tree(layers, heads, relations.ids[labels], relations, self.scheme == "spacy")

    def encode(self, layers: Layers) -> Encoded:
        texts = list(map(layers.string, layers.words.columns[:, COLUMN["orth"]].tolist()))
        spaces, bounds = layers[SPACES].astype(bool).tolist(), layers.words.bounds
        sentences = [spell(texts[a:b], spaces[a:b]) for a, b in pairwise(bounds.tolist())]
        return Encoded(self.transformer.encode(sentences), bounds)

    def _annotate(self, heads: Heads, part: Layers) -> Layers:
        head, text, tags = heads.syntax, self.encode(part), part[TAGS]
        scores = head.predict(text)
        np.copyto(tags, head.tags.ids[scores.tags.argmax(1)], where=~head.tags.contain(tags))
        part.give(POS, head.pos.ids[scores.pos.argmax(1)], head.tags)
        for layer in (LEMMAS, MORPHS):
            derived = derive(layer, supplier(layer, self.lang).bundled(), part)
            assert derived is not None
            part.give(layer, derived)
        labels = head.constraints.choose(scores.relations, scores.heads, part[POS]) + 1
        labels[scores.heads == np.arange(len(labels))] = 0
        part.give_tree(scores.heads, head.all_relations.ids[labels], head.all_relations)
        chunks = _find_spans(part, scores.chunks, head.chunk_classes, head.chunks)
        part.spans[CHUNKS_KEY] = chunks._replace(attrs={JOINS_LISTS: True})
        words, inventory = Words.read(part), wordnet()
        found = Expressions(words, words.find(inventory, self.multiword), inventory, inventory)
        give_senses(part, found, *choose_senses(found, partial(heads.senses.score, text)))
        frames = heads.roles.predict(text, Syntax.read(part), self.predicates)
        give_frames(part, frames, heads.roles.roles)
        if self.ents and (named := heads.entities):
            part.spans[ENTITIES_KEY] = _find_spans(
                part, named.predict(text), named.classes, named.types
            )
        return part


def _part_of(layers: Layers, own: slice, words: Sequences) -> Layers:
    """As one text, with no tree."""
    values = {layer: values[own] for layer, values in layers.values.items()}
    bounds = np.array([0, len(words.columns)], np.int32)
    return Layers(layers.lang, words, bounds, layers.stores, values, bounds[:0])


def _find_spans(layers: Layers, scores: Floats, classes: SpanClasses, types: Labels) -> Spans:
    bounds = layers.words.bounds
    chosen, confidences, _ = Decision().apply(SpanLattice(scores, bounds))
    (firsts, lasts, kinds), confidences = classes.decode(chosen, confidences, bounds)
    layers.intern(types)
    return Spans(firsts, lasts, [types.ids.take(kinds)], confidences)


def _join(parts: Sequence[Spans], offsets: Sequence[int]) -> Spans:
    firsts, lasts, ids, scores, attrs = zip(*parts, strict=True)
    firsts, lasts = (np.concatenate(list(map(np.add, one, offsets))) for one in (firsts, lasts))
    columns = list(map(np.concatenate, zip(*ids, strict=True)))
    return Spans(firsts, lasts, columns, np.concatenate(scores), attrs[0])
