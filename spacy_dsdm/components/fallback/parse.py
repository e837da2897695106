"""Fills in the dependency trees that a Doc lacks."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from spacy.strings import get_string_id

from ...models.sequences import COLUMN, Classes, Hashes, Sequences
from ...parsing.model import Parser
from ...parsing.rules import ROOT_LABEL
from ..base import stored
from ..doc.batch import DEPS, HEADS, PARTS, STARTS, Batch
from ..doc.chunks import hook_docs
from .tag_source import TagFallback
from .tags import UNIVERSAL_POS, predict_pos

SPACE_LABEL = "dep"
DEFAULT_WIDTH = 4


def lacks_trees(batch: Batch) -> NDArray[np.bool_]:
    """For each Doc, whether any token has no arc."""
    return np.diff(np.flatnonzero(batch.tokens[:, DEPS] == 0).searchsorted(batch.doc_bounds)) > 0


def fill_trees(
    batch: Batch,
    parser: Parser,
    tags: TagFallback,
    width: int,
    overwrite: bool = False,
    scheme: str = "ud",
) -> None:
    wanted = (lacks_trees(batch) | overwrite).repeat(np.diff(batch.doc_bounds))
    if not wanted.any():
        return
    tags.complete(parser.tags, batch)
    if parser.tags.name == "bundled" and not batch.tokens[:, PARTS].all():
        batch.fill(PARTS, predict_pos(batch, stored.bundled("tagger", tags.lang)) * wanted)
    items, words = _wanted_words(batch, wanted)
    heads, labels = parser.predict(words, width, _parts_of_speech(batch)[items])
    store_trees(batch, heads, parser.label_ids[labels], parser.labels, scheme, wanted)


def store_trees(
    batch: Batch,
    word_heads: Classes,
    word_deps: Hashes,
    labels: Sequence[str],
    scheme: str = "ud",
    wanted: NDArray[np.bool_] | None = None,
) -> None:
    """Put trees into the batch: for all its words, or for the `wanted` tokens' sentences.

    `labels` spell the string ids in `word_deps`.
    """
    rows = np.arange(len(batch.tokens))
    wanted = np.ones(len(rows), bool) if wanted is None else wanted
    positions = batch.positions[wanted[batch.positions]]
    if scheme == "spacy":
        from ...parsing.spacy_scheme import SPACY_LABELS, to_spacy_scheme

        words, labels = _wanted_words(batch, wanted)[1], SPACY_LABELS.names
        word_heads, word_deps = to_spacy_scheme(words, word_heads, word_deps)
    heads = _anchors(batch) if batch.has_white_space else rows.copy()
    deps = np.full(len(rows), get_string_id(SPACE_LABEL), np.uint64)
    deps[heads == rows] = get_string_id(ROOT_LABEL)
    heads[positions], deps[positions] = positions[word_heads], word_deps
    batch.replace(HEADS, wanted, (heads - rows).view(np.uint64))
    batch.replace(DEPS, wanted, deps, (SPACE_LABEL, *labels))
    batch.after_writing = hook_docs


def _wanted_words(
    batch: Batch, wanted: NDArray[np.bool_]
) -> tuple[NDArray[np.intp] | slice, Sequences]:
    words = batch.words
    if wanted.all():
        return slice(None), words
    return words.select(np.flatnonzero(wanted[batch.positions[words.bounds[:-1]]]))


def _parts_of_speech(batch: Batch) -> Hashes:
    """A treebank without fine tags has its parts of speech as tags."""
    pos = batch.column(PARTS)
    if pos.all():
        return pos
    tags = batch.words.views[:, COLUMN["tag"]]
    return np.where(pos, pos, tags * UNIVERSAL_POS.contain(tags))


def _anchors(batch: Batch) -> NDArray[np.intp]:
    """For white space: its sentence's previous word, or else its next, or else its first token."""
    rows = np.arange(len(batch.tokens))
    is_start = batch.tokens[:, STARTS] == 1
    is_start[batch.doc_bounds[batch.doc_bounds < len(rows)]] = True
    starts = np.maximum.accumulate(rows * is_start)
    words = np.concatenate([[-1], batch.positions, [len(rows)]])
    following = batch.positions.searchsorted(rows) + 1
    before, after = words[following - 1], words[following]
    is_inside = np.append(starts, -1)[after] == starts
    return np.where(before >= starts, before, np.where(is_inside, after, starts))
