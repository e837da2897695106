"""The best dependency tree, by Chu, Liu and Edmonds's algorithm."""

import numpy as np
from numpy.typing import NDArray

from ..tasks.parsing.trees import find_roots


def best_tree(scores: NDArray[np.floating]) -> NDArray[np.intp]:
    """Each word's head, in the tree of one root with the highest total.

    scores[word, head] is finite, and a word that is its own head is the root.
    """
    heads, words = scores.argmax(axis=1), np.arange(len(scores))
    roots = find_roots(heads)
    if (roots == roots[0]).all() and heads[roots[0]] == roots[0]:
        return heads
    # Node 0 is above the root. Its arcs are so dear that the best tree has only one.
    graph = np.full((len(scores) + 1,) * 2, -np.inf)
    graph[1:, 1:] = scores
    graph[1:, 0] = scores.diagonal() - (np.ptp(scores.astype(np.float64)) + 1) * len(scores)
    np.fill_diagonal(graph, -np.inf)
    graph[0, 0] = 0
    heads = _arborescence(graph)[1:] - 1
    return np.where(heads < 0, words, heads)


def _arborescence(graph: NDArray[np.float64]) -> NDArray[np.intp]:
    """Contracts each cycle to one node, the last, and then opens them again in reverse."""
    contractions = []
    while len(cycle := _find_cycle(heads := graph.argmax(axis=1))):
        others = np.setdiff1d(np.arange(len(graph)), cycle)
        # What the cycle gains if one of its words takes a head outside, and heads a word outside.
        leaving = graph[np.ix_(cycle, others)] - graph[cycle, heads[cycle]][:, None]
        heading = graph[np.ix_(others, cycle)]
        contractions.append((heads, others, cycle[leaving.argmax(0)], cycle[heading.argmax(1)]))
        graph = np.block(
            [
                [graph[np.ix_(others, others)], heading.max(axis=1, keepdims=True)],
                [leaving.max(axis=0), np.array([-np.inf])],
            ]
        )
    for opened, others, leaver, header in reversed(contractions):
        is_outside = heads[:-1] < len(others)
        opened[others] = np.where(is_outside, others.take(heads[:-1], mode="clip"), header)
        opened[leaver[heads[-1]]] = others[heads[-1]]
        heads = opened
    return heads


def _find_cycle(heads: NDArray[np.intp]) -> NDArray[np.intp]:
    ends = find_roots(heads)
    cycle = ends[ends != 0][:1].tolist()
    while cycle and heads[cycle[-1]] != cycle[0]:
        cycle.append(heads[cycle[-1]])
    return np.array(cycle, np.intp)
