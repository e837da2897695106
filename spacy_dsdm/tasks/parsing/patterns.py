"""Finds the rewriting rule with the highest gain, given a parser's trees and the gold ones.

A parse is a sequence of graph transformations: vertices and arcs are inserted, and then the gold
arcs that it lacks. Arc-eager inserts them in an order that the tree itself fixes, so a connected
subsequence is a subtree with its words in order. Those are what is mined here.
"""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.core.sparse import hash_rows
from ...kernels.parsing.mining import best_conditions
from ...kernels.parsing.rewriting import MAX_REACH, MAX_VERTICES
from ...models.sequences import Classes
from .rules import NO_HEAD

MAX_CONDITIONS = 4
# A word's further children join no pattern, which bounds the patterns at each word.
MAX_CHILDREN = 16
# The rows examined for one rule, after which the best so far is taken.
MAX_WORK = 5_000_000_000
TAG, LABEL, WORD = range(3)


class Shape(NamedTuple):
    """A rule without its conditions."""

    heads: tuple[int, ...]
    moved: int
    new_head: int


class Finding(NamedTuple):
    shape: Shape
    conditions: Classes
    """Shape (3, vertices): a TAG, a LABEL and a WORD for each, or 0."""
    gain: int
    right: Classes
    """The words of each match at which the gold tree agrees with the rule."""
    wrong: Classes


@dataclass
class Parses:
    sentences: Classes
    """Each word's sentence."""
    attributes: Classes
    """Shape (3, words): each one's TAG, LABEL and WORD, numbered from 1; 0 if it has none."""
    heads: Classes
    gold_heads: Classes


def subtrees(heads: Classes, max_size: int = MAX_VERTICES) -> Iterator[Classes]:
    """For each size from 2, a row of ascending words for every connected part of the trees."""
    words = np.arange(len(heads), dtype=np.int32)
    children = words[heads != words]
    children = children[np.lexsort((np.abs(heads - words)[children], heads[children]))]
    firsts = heads[children].searchsorted(words)
    counts = np.minimum(MAX_CHILDREN, heads[children].searchsorted(words, "right") - firsts)
    parts = words[:, None]
    for size in range(1, max_size):
        members = parts.ravel()
        repeats = counts[members]
        places = np.arange(repeats.sum()) + (firsts[members] - repeats.cumsum() + repeats).repeat(
            repeats
        )
        grown = np.column_stack(
            [parts[np.arange(len(members)).repeat(repeats) // size], children[places]]
        )
        grown.sort(axis=1)
        grown = grown[np.diff(grown).all(axis=1) & (grown[:, -1] - grown[:, 0] <= MAX_REACH)]
        parts = grown[np.unique(hash_rows(grown), return_index=True)[1]]
        yield parts[parts[:, 0].argsort(kind="stable")]


def by_arrangement(parts: Classes, heads: Classes) -> Iterator[tuple[tuple[int, ...], Classes]]:
    """The parts, grouped by which of their words depends on which."""
    size = parts.shape[1]
    inner = np.full(parts.shape, NO_HEAD, np.int8)
    for place in range(size):
        inner[(heads[parts] == parts[:, [place]]) & (np.arange(size) != place)] = place
    codes = (inner + 1) @ (size + 1) ** np.arange(size)
    order = codes.argsort(kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1) if len(order) else ():
        yield tuple(inner[rows[0]].tolist()), parts[rows]


def best_rule(
    parses: Parses,
    min_support: int,
    banned: Container[Shape] = (),
    max_size: int = MAX_VERTICES,
    expected_gain: int = 0,
) -> Finding | None:
    """Maximises 2·sup(s₁◇s₂) − sup(s₁), counted in sentences. Of equals, the smallest wins.

    A good guess at the gain makes the search quicker, and does not change its result.
    """
    groups = [
        group
        for parts in subtrees(parses.heads, max_size)
        for group in by_arrangement(parts, parses.heads)
    ]
    floor = 3 * expected_gain // 4
    found = _best_above(floor, parses, groups, min_support, banned)
    return _best_above(0, parses, groups, min_support, banned) if floor and not found else found


def _best_above(
    gain: int,
    parses: Parses,
    groups: list[tuple[tuple[int, ...], Classes]],
    min_support: int,
    banned: Container[Shape],
) -> Finding | None:
    best, budget = None, MAX_WORK
    is_root = parses.heads == np.arange(len(parses.heads))
    for heads, parts in groups:
        values = parses.attributes[:, parts.T]
        # The top word's arc lies outside the pattern, unless it is the root.
        top = heads.index(NO_HEAD)
        values[LABEL, top] *= is_root[parts[:, top]]
        columns = np.ascontiguousarray(values.reshape(-1, len(parts)))
        sentences, gold = parses.sentences[parts[:, 0]], parses.gold_heads[parts]
        for moved, new_head in permutations(range(len(heads)), 2):
            shape, is_right = (
                Shape(heads, moved, new_head),
                gold[:, moved] == parts[:, new_head],
            )
            if heads[moved] == new_head or shape in banned or is_right.sum() <= gain:
                continue
            found, budget = best_conditions(
                columns,
                sentences,
                is_right.view(np.uint8),
                gain=gain,
                min_support=min_support,
                max_conditions=MAX_CONDITIONS,
                budget=budget,
            )
            if found:
                gain, conditions = found[0], np.array(found[1], np.int32)
                matches = _drop_idle_conditions(columns, conditions)
                right, wrong = parts[matches & is_right], parts[matches & ~is_right]
                best = Finding(shape, conditions.reshape(3, -1), gain, right, wrong)
    return best


def _drop_idle_conditions(columns: Classes, conditions: Classes) -> NDArray[np.bool_]:
    """Such as a tag, where the word is given too. Returns the rows that match."""
    matches = _matching(columns, conditions)
    for column in np.flatnonzero(conditions):
        value, conditions[column] = conditions[column], 0
        if _matching(columns, conditions).sum() > matches.sum():
            conditions[column] = value
    return matches


def _matching(columns: Classes, conditions: Classes) -> NDArray[np.bool_]:
    return ((columns == conditions[:, None]) | (conditions[:, None] == 0)).all(axis=0)
