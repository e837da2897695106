"""The one writer from a batch's layers to its Docs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc

from ..doc.chunk_roots import UnparsedChunks, is_parsed
from ..doc.entities import add_entities
from ..doc.span_groups import WrittenGroup, write_spans
from ..kernels.core.tokens import locate
from ..lang.schemes import NO_FEATURES, ROOT_LABEL
from ..models.sequences import Classes, Hashes
from ..tasks.layers import CHUNKS_KEY, ENTITIES_KEY, LEMMAS, MORPHS, POS, TAGS, TREE
from ..tasks.task import Task
from .batch import ATTRIBUTE_OF, ORTH, STARTS, Batch
from .markup import BLANK, MARKUP_DEPS, MARKUP_LABELS, MARKUP_POS, MARKUP_TAGS, OPENING
from .noun_chunks import hook_docs

ROOT, FEATURELESS = (np.uint64(get_string_id(name)) for name in (ROOT_LABEL, NO_FEATURES))
BY_KIND = {TAGS: MARKUP_TAGS, POS: MARKUP_POS, TREE: MARKUP_DEPS}


def write(task: Task[Any], batch: Batch, docs: Sequence[Doc]) -> None:
    """The task's spans, and every layer of words that it gave or was supplied with, so that later
    components find those ready. A value that a Doc has stays, unless the task forgot it."""
    columns = {"SENT_START": batch.tokens[:, STARTS]} if batch.found_sentences else {}
    if batch.has_gaps:
        batch.intern(MARKUP_LABELS)
    for layer in batch.given - {TREE}:
        present = batch.tokens[:, batch.attributes.index(ATTRIBUTE_OF[layer])]
        values = _scatter(batch, layer)
        if np.count_nonzero(present):
            first, second = (values, present) if layer in batch.forgotten else (present, values)
            values = np.where(first, first, second)
        columns[ATTRIBUTE_OF[layer]] = values
    if TREE in batch.given:
        columns["HEAD"], columns["DEP"] = _arcs(batch)
    if columns:
        names, rows = list(columns), np.array(list(columns.values())).T.copy()
        for doc, begin, end in zip(docs, batch.offsets[:-1], batch.offsets[1:], strict=True):
            doc.from_array(names, rows[begin:end])
    for layer in (*batch.supplied, *task.gives):
        if layer in batch.spans:
            _write_spans(task, batch, docs, layer)
    if TREE in batch.given or CHUNKS_KEY in task.gives:
        hook_docs(docs)


def _scatter(batch: Batch, layer: str) -> Hashes:
    """A value for each token, from those for the words."""
    if not batch.has_gaps:
        return batch[layer]
    values = np.empty(len(batch.tokens), np.uint64)
    if layer in BY_KIND:
        values[:] = BY_KIND[layer][BLANK if batch.kinds is None else batch.kinds]
    else:
        values[:] = {LEMMAS: batch.tokens[:, ORTH], MORPHS: FEATURELESS}[layer]
    values[batch.positions] = batch[layer]
    return values


def _arcs(batch: Batch) -> tuple[Hashes, Hashes]:
    """Each token's distance to its head, and its relation."""
    rows, heads, relations = np.arange(len(batch.tokens)), batch.heads, _scatter(batch, TREE)
    if batch.has_gaps:
        heads = _anchors(batch)
        heads[batch.positions] = batch.positions[batch.heads]
        relations[heads == rows] = ROOT
    return (heads - rows).view(np.uint64), relations


def _anchors(batch: Batch) -> Classes:
    """For a token that is no word: its sentence's previous word, its next, or its first token."""
    rows = np.arange(len(batch.tokens))
    is_start = batch.tokens[:, STARTS] == 1
    is_start[batch.doc_bounds[batch.doc_bounds < len(rows)]] = True
    starts = np.maximum.accumulate(rows * is_start)
    words = np.concatenate([[-1], batch.positions, [len(rows)]])
    following = batch.positions.searchsorted(rows) + 1
    before, after = words[following - 1], words[following]
    is_inside = np.append(starts, -1)[after] == starts
    looks_back = before >= starts
    if batch.kinds is not None:
        looks_back &= ~is_inside | (batch.kinds != OPENING)
    return np.where(looks_back, before, np.where(is_inside, after, starts))


def _write_spans(task: Task[Any], batch: Batch, docs: Sequence[Doc], layer: str) -> None:
    spans, key = batch.spans[layer], task.key_for(layer)
    edges = locate(spans.firsts, spans.lasts, batch.positions, batch.kinds)
    attrs = ({} if key == layer else {"kind": layer}) | (spans.attrs or {})
    needs_roots = layer == CHUNKS_KEY and not all(map(is_parsed, filter(None, docs)))
    text = batch.tokens, batch.flags, batch.doc_bounds
    group_type = UnparsedChunks if needs_roots else WrittenGroup
    write_spans(docs, group_type, key, attrs, *text, edges, spans.scores, *spans.ids)
    if layer == ENTITIES_KEY or getattr(task, "annotate_ents", False):
        add_entities(docs, batch.offsets, edges, spans.ids[0])
