"""Dependency trees as arrays of heads, in which a root is its own head."""

import numpy as np
from numpy.typing import NDArray

from ...models.sequences import Classes


def sentence_numbers(bounds: Classes) -> NDArray[np.intp]:
    return np.arange(len(bounds) - 1).repeat(np.diff(bounds))


def find_roots(heads: NDArray[np.integer]) -> NDArray[np.integer]:
    """Each word's root, by pointer jumping. In a cycle, the result is not a root."""
    for _ in range(len(heads).bit_length()):
        above = heads[heads]
        if np.array_equal(above, heads):
            break
        heads = above
    return heads


def whole_trees(heads: Classes, bounds: Classes) -> NDArray[np.bool_]:
    """Whether each sentence is exactly one tree. A missing head is -1."""
    words, sentences = np.arange(len(heads)), sentence_numbers(bounds)
    inside = (heads >= 0) & (sentences[heads] == sentences)
    is_root = heads == words
    is_faulty = ~inside | ~is_root[find_roots(np.where(inside, heads, words))]
    n_faults = np.bincount(sentences, is_faulty, len(bounds) - 1)
    return (n_faults == 0) & (np.bincount(sentences, is_root, len(bounds) - 1) == 1)


def lift_crossing_arcs(heads: Classes) -> Classes:
    """Projective trees, by Nivre and Nilsson's lifting: a word moves up to its head's head."""
    heads = heads.copy()
    words = np.arange(len(heads))
    while len(crossing := _non_projective(heads)):
        # The shortest in each tree, as lifting it may mend the others.
        crossing = crossing[np.argsort(np.abs(heads - words)[crossing], kind="stable")]
        shortest = crossing[np.unique(find_roots(heads)[crossing], return_index=True)[1]]
        heads[shortest] = heads[heads[shortest]]
    return heads


def _non_projective(heads: Classes) -> NDArray[np.intp]:
    """The words whose arcs pass over a word that their head does not dominate."""
    words = np.arange(len(heads))
    lengths = np.maximum(0, np.abs(heads - words) - 1)
    arcs = words.repeat(lengths)
    starts = np.minimum(heads, words) + 1 - (lengths.cumsum() - lengths)
    ancestors = starts.repeat(lengths) + np.arange(len(arcs))
    found = [arcs[:0]]
    while len(arcs):
        is_open = ancestors != heads[arcs]
        arcs, ancestors = arcs[is_open], ancestors[is_open]
        at_root = heads[ancestors] == ancestors
        found.append(arcs[at_root])
        arcs, ancestors = arcs[~at_root], heads[ancestors[~at_root]]
    return np.unique(np.concatenate(found))
