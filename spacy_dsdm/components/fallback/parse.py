"""Fills in the dependency trees that a Doc lacks."""

import numpy as np
from numpy.typing import NDArray

from ...models.labels import Labels
from ...models.sequences import COLUMN, Classes, Hashes, Sequences, is_full, sizes_of
from ...parsing.model import Parser
from ...parsing.rules import ROOT_LABEL
from ..base import stored
from ..doc.batch import DEPS, HEADS, PARTS, STARTS, Batch
from ..doc.chunks import hook_docs
from ..doc.marks import MARK_DEPS, OPENING
from .tag_source import TagFallback
from .tags import UNIVERSAL_POS, predict_pos

ROOT = Labels([ROOT_LABEL])
DEFAULT_WIDTH = 4

# The tokens of some Docs, or all of them.
Wanted = NDArray[np.bool_] | None


def lacks_trees(batch: Batch) -> bool:
    return not is_full(batch.tokens[:, DEPS])


def unparsed_tokens(batch: Batch) -> Wanted:
    """Those of the Docs in which any token has no arc."""
    deps = batch.tokens[:, DEPS]
    if not np.count_nonzero(deps):
        return None
    n_gaps = sizes_of(np.flatnonzero(deps == 0).searchsorted(batch.doc_bounds))
    return (n_gaps > 0).repeat(sizes_of(batch.doc_bounds))


def fill_trees(
    batch: Batch,
    parser: Parser,
    tags: TagFallback,
    width: int,
    overwrite: bool = False,
    scheme: str = "ud",
) -> None:
    if not len(batch.tokens) or not (overwrite or lacks_trees(batch)):
        return
    wanted = None if overwrite else unparsed_tokens(batch)
    tags.complete(parser.tags, batch)
    if parser.tags.name == "bundled" and not is_full(batch.tokens[:, PARTS]):
        pos = predict_pos(batch, stored.bundled("tagger", tags.lang))
        batch.fill(PARTS, pos if wanted is None else pos * wanted)
    items, words = wanted_words(batch, wanted)
    heads, labels = parser.predict(words, width, _parts_of_speech(batch)[items])
    store_trees(batch, heads, parser.all_labels.ids.take(labels), parser.all_labels, scheme, wanted)


def store_trees(
    batch: Batch,
    heads: Classes,
    deps: Hashes,
    labels: Labels,
    scheme: str = "ud",
    wanted: Wanted = None,
) -> None:
    """Put the wanted words' trees into the batch. `labels` spell the string ids in `deps`."""
    if scheme == "spacy":
        from ...parsing.spacy_scheme import SPACY_LABELS, to_spacy_scheme

        labels = SPACY_LABELS
        heads, deps = to_spacy_scheme(wanted_words(batch, wanted)[1], heads, deps)
    rows = np.arange(len(batch.tokens))
    if batch.has_gaps or wanted is not None:
        positions = batch.positions if wanted is None else batch.positions[wanted[batch.positions]]
        word_heads, word_deps, heads = heads, deps, _anchors(batch)
        deps = np.where(heads == rows, ROOT.ids, batch.others(MARK_DEPS))
        heads[positions], deps[positions] = positions[word_heads], word_deps
    where = True if wanted is None else wanted
    batch.replace(HEADS, where, (heads - rows).view(np.uint64))
    batch.replace(DEPS, where, deps, labels)
    batch.after_writing = hook_docs


def wanted_words(batch: Batch, wanted: Wanted) -> tuple[NDArray[np.intp] | slice, Sequences]:
    words = batch.words
    if wanted is None:
        return slice(None), words
    return words.select(np.flatnonzero(wanted[batch.positions[words.bounds[:-1]]]))


def _parts_of_speech(batch: Batch) -> Hashes:
    """A treebank without fine tags has its parts of speech as tags."""
    pos = batch.column(PARTS)
    if is_full(pos):
        return pos
    tags = batch.words.views[:, COLUMN["tag"]]
    return np.where(pos, pos, tags * UNIVERSAL_POS.contain(tags))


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
