"""Fills in the dependency trees that a Doc lacks."""

import numpy as np
from numpy.typing import NDArray
from spacy.strings import get_string_id

from ...parsing.model import Parser
from ...parsing.rules import ROOT_LABEL
from ..doc.batch import DEPS, HEADS, STARTS, Batch
from .tag_source import TagFallback

SPACE_LABEL = "dep"
DEFAULT_WIDTH = 4


def lacks_trees(batch: Batch) -> NDArray[np.bool_]:
    """For each Doc, whether any token has no arc."""
    return np.diff(np.flatnonzero(batch.tokens[:, DEPS] == 0).searchsorted(batch.doc_bounds)) > 0


def fill_trees(
    batch: Batch, parser: Parser, tags: TagFallback, width: int, overwrite: bool = False
) -> None:
    wanted = (lacks_trees(batch) | overwrite).repeat(np.diff(batch.doc_bounds))
    if not wanted.any():
        return
    tags.complete(parser.tags, batch)
    words, positions = batch.words, batch.positions
    if not wanted.all():
        items, words = words.select(np.flatnonzero(wanted[positions[words.bounds[:-1]]]))
        positions = positions[items]
    word_heads, labels = parser.predict(words, width)
    rows = np.arange(len(batch.tokens))
    heads = _anchors(batch) if batch.has_white_space else rows.copy()
    deps = np.full(len(rows), get_string_id(SPACE_LABEL), np.uint64)
    deps[heads == rows] = get_string_id(ROOT_LABEL)
    heads[positions], deps[positions] = positions[word_heads], parser.label_ids[labels]
    batch.replace(HEADS, wanted, (heads - rows).view(np.uint64))
    batch.replace(DEPS, wanted, deps, (SPACE_LABEL, *parser.labels))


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
