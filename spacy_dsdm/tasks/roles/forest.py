"""Phrase trees as the path algorithm walks them: up from a verb, and to each side."""

from collections.abc import Container, Iterable, Sequence
from itertools import pairwise, takewhile

from ..chunks.iob import Chunk
from ..chunks.phrase_trees import Tree

LONGEST_PATH = 10
# On each side of a node, so that a verb with any number of conjuncts takes a bounded time.
MOST_SIBLINGS = 12
NEVER_ARGUMENTS = frozenset("VP TO HYPH NFP , . : `` '' -LRB- -RRB-".split())
# A conjunction is an argument only when it opens its sentence.
SELDOM_ARGUMENTS = NEVER_ARGUMENTS | {"CC"}


class Forest:
    """Trees, with the way up from each word."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        self._leaves: dict[int, Tree] = {}
        self._places: dict[Tree, tuple[Tree, int]] = {}
        pending = list(trees)
        while pending:
            node = pending.pop()
            if node.is_leaf:
                self._leaves[node.start] = node
            self._places.update((child, (node, i)) for i, child in enumerate(node.children))
            pending += node.children

    def parent(self, node: Tree) -> Tree:
        return self._places[node][0]

    def climb(self, word: int) -> list[Tree]:
        """The word's leaf and its nearest ancestors."""
        nodes = [self._leaves[word]]
        while nodes[-1] in self._places and len(nodes) < LONGEST_PATH:
            nodes.append(self.parent(nodes[-1]))
        return nodes

    def walk(self, word: int) -> list[Tree]:
        """As `climb`, with a step down from each verb phrase to its auxiliary."""
        climb = self.climb(word)
        nodes = climb[:1]
        for below, node in pairwise(climb):
            nodes.append(node)
            if below.label == node.label == "VP":
                before = (tree for tree in self._siblings(below) if tree.start < below.start)
                nodes += [t for t in before if t.label.startswith(("VB", "MD", "TO"))][-1:]
        return nodes

    def _siblings(self, node: Tree) -> list[Tree]:
        if node not in self._places:
            return []
        parent, place = self._places[node]
        near = parent.children[max(0, place - MOST_SIBLINGS) : place + MOST_SIBLINGS + 1]
        return [tree for tree in near if tree is not node]

    def beside(self, node: Tree, barred: Container[str] = SELDOM_ARGUMENTS) -> list[Tree]:
        siblings = self._siblings(node)
        return [t for t in siblings if t.label not in barred and not t.label.startswith("VB")]

    def arguments(
        self, nodes: Iterable[Tree], barred: Container[str] = SELDOM_ARGUMENTS
    ) -> list[Tree]:
        """The nodes' siblings, once each and in order."""
        siblings = {tree for node in nodes for tree in self.beside(node, barred)}
        return sorted(siblings, key=lambda tree: tree.start)

    def best_length(self, climb: Sequence[Tree], gold: Iterable[Chunk]) -> int:
        """The length of the path that finds the most arguments, less the wrong ones."""
        spans, total, totals = {(start, end) for start, end, _ in gold}, 0, []
        for node in climb:
            total += sum(1 if (t.start, t.end) in spans else -1 for t in self.beside(node))
            totals.append(total)
        return totals.index(max(totals)) + 1


def verb_group_length(walk: Sequence[Tree]) -> int:
    """Of the verb, its verb phrases and their auxiliaries: the paths of Huang 2013, table 7.28."""
    return len(list(takewhile(lambda node: node.is_leaf or node.label == "VP", walk)))
