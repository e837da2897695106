"""Huang and Haralick's algorithm: a path grows from the verb, and the subtrees beside it are its
arguments. Huang 2013, section 7.5."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ..chunks.iob import Chunk
from ..chunks.phrase_trees import Tree
from ..kernels.core.words import VIEWS
from ..models.catalogue import model_from_state
from ..models.counted import Cim
from ..models.counting import Counting
from ..models.interface import Architecture, SequenceModel, Task
from ..models.labels import Labels
from ..models.sequences import COLUMN, Sequences
from ..models.templates import hash_name
from ..models.training import SequenceTrainingSet
from ..models.weight_file import State
from .arguments import Arguments, Predicates
from .frames import CORE_ROLES
from .phrases import derive_trees
from .syntax import Syntax

OFF_PATH, ON_PATH = range(2)
LONGEST_PATH = 10
# On each side of a node, so that a verb with any number of conjuncts takes a bounded time.
MOST_SIBLINGS = 12
NEVER_ARGUMENTS = {*"VP TO CC HYPH NFP , . : `` '' -LRB- -RRB-".split()}
TAGGED = ("tag[0]",)
ROLE_MODEL = Cim(symbol="word+tag", smoothing="backoff", lower_case=True)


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

    def climb(self, word: int) -> list[Tree]:
        """The word's leaf and its nearest ancestors: the nodes that its path might take."""
        nodes = [self._leaves[word]]
        while nodes[-1] in self._places and len(nodes) < LONGEST_PATH:
            nodes.append(self._places[nodes[-1]][0])
        return nodes

    def beside(self, node: Tree) -> list[Tree]:
        parent, place = self._places.get(node, (node, -1))
        near = parent.children[max(0, place - MOST_SIBLINGS) : place + MOST_SIBLINGS + 1]
        return [tree for tree in near if place >= 0 and tree is not node and _may_be_argument(tree)]

    def arguments(self, path: Sequence[Tree]) -> list[Tree]:
        return sorted((tree for node in path for tree in self.beside(node)), key=lambda t: t.start)

    def gold_length(self, nodes: Sequence[Tree], gold: Iterable[Chunk]) -> int:
        """The length of the path that finds the most arguments, less the wrong ones."""
        spans, total, best = {(start, end) for start, end, _ in gold}, 0, (-np.inf, -1)
        for length, node in enumerate(nodes, 1):
            total += sum(1 if (t.start, t.end) in spans else -1 for t in self.beside(node))
            best = max(best, (total, -length))
        return -best[1]


def _may_be_argument(tree: Tree) -> bool:
    return tree.label not in NEVER_ARGUMENTS and not tree.label.startswith("VB")


def _sequences(symbols: Sequence[Sequence[str]], words: Sequences | None = None) -> Sequences:
    """The counted models read a symbol from the `tag` view."""
    flat = [symbol for sequence in symbols for symbol in sequence]
    keys = {symbol: hash_name(symbol) for symbol in set(flat)}
    views = np.zeros((len(flat), len(VIEWS)), np.uint64)
    views[:, COLUMN["tag"]] = [keys[symbol] for symbol in flat]
    bounds = np.cumsum([0, *map(len, symbols)]).astype(np.int32)
    return Sequences(views, bounds, words.lexeme if words else int)


def create_path_model(architecture: Architecture) -> SequenceModel:
    assert isinstance(architecture, Counting)
    return replace(architecture, symbol="tag").create(Task(2, False, TAGGED))


def path_training_set(
    model: SequenceModel, forest: Forest, words: Iterable[int], gold: Iterable[Iterable[Chunk]]
) -> SequenceTrainingSet:
    """Each node's class, as far as the first that is off the path."""
    climbs = [forest.climb(word) for word in words]
    classes = []
    for nodes, arguments in zip(climbs, gold, strict=True):
        length = forest.gold_length(nodes, arguments)
        classes += ([ON_PATH] * length + [OFF_PATH] + [-1] * len(nodes))[: len(nodes)]
    labels = [[node.label for node in nodes] for nodes in climbs]
    return SequenceTrainingSet(model, _sequences(labels), np.array(classes, np.int32))


def grow_paths(model: SequenceModel, forest: Forest, words: Iterable[int]) -> Iterator[list[Tree]]:
    climbs = [forest.climb(word) for word in words]
    sequences = _sequences([[node.label for node in nodes] for nodes in climbs])
    classes = model.predict(sequences).tolist()
    for nodes, (begin, end) in zip(climbs, pairwise(sequences.bounds.tolist()), strict=True):
        yield nodes[: 1 + [*classes[begin + 1 : end], OFF_PATH].index(OFF_PATH)]


@dataclass
class PathArguments:
    """The papers stop at finding arguments. A second counted model names their roles."""

    roles: Labels
    model: SequenceModel
    role_model: SequenceModel

    @classmethod
    def create(cls, architecture: Architecture, roles: Labels) -> "PathArguments":
        role_model = ROLE_MODEL.create(Task(len(roles), False, TAGGED))
        return cls(roles, create_path_model(architecture), role_model)

    def _describe(self, syntax: Syntax, found: list[tuple[int, Tree]]) -> Sequences:
        """A phrase is its first word, with its label, its side of the verb and the verb's tag."""
        verb_tags = syntax.tags(word for word, _ in found)
        symbols = [
            [f"{tree.label} {tree.start > word} {tag == 'VBN'}"]
            for (word, tree), tag in zip(found, verb_tags, strict=True)
        ]
        items, orth = _sequences(symbols, syntax.words), COLUMN["orth"]
        items.views[:, orth] = syntax.words.views[[tree.start for _, tree in found], orth]
        return items

    def training_sets(
        self, syntax: Syntax, predicates: Predicates, gold: Sequence[Sequence[Chunk]]
    ) -> list[SequenceTrainingSet]:
        forest, words = Forest(derive_trees(syntax)), predicates.words.tolist()
        found, classes = [], []
        for word, arguments in zip(words, gold, strict=True):
            roles = {(start, end): role for start, end, role in arguments}
            for tree in forest.arguments(forest.climb(word)):
                if role := roles.get((tree.start, tree.end)):
                    found.append((word, tree))
                    classes.append(self.roles.names.index(role))
        return [
            path_training_set(self.model, forest, words, gold),
            SequenceTrainingSet(
                self.role_model, self._describe(syntax, found), np.array(classes, np.int32)
            ),
        ]

    def predict(self, syntax: Syntax, predicates: Predicates) -> Arguments:
        forest, words = Forest(derive_trees(syntax)), predicates.words.tolist()
        found = [
            (frame, tree)
            for frame, path in enumerate(grow_paths(self.model, forest, words))
            for tree in forest.arguments(path)
            if not tree.start < predicates.ends[frame] or tree.end <= words[frame]
        ]
        items = self._describe(syntax, [(words[frame], tree) for frame, tree in found])
        probabilities = self.role_model.lattice(items).posteriors()
        columns = [(frame, tree.start, tree.end) for frame, tree in found]
        frames, starts, ends = np.array(columns, np.int32).reshape(-1, 3).T
        roles = self._distinct_roles(frames, probabilities)
        return Arguments(frames, starts, ends, roles, probabilities[np.arange(len(roles)), roles])

    def _distinct_roles(self, frames: Any, probabilities: Any) -> Any:
        """The surest phrase chooses first, and a core role once taken is closed to the others."""
        roles = np.zeros(len(frames), np.int32)
        taken: dict[int, list[int]] = {}
        for row in np.argsort(-probabilities.max(axis=1), kind="stable").tolist():
            open_roles = probabilities[row].copy()
            open_roles[taken.setdefault(frames[row], [])] = -1
            roles[row] = open_roles.argmax()
            if self.roles.names[roles[row]] in CORE_ROLES:
                taken[frames[row]].append(roles[row])
        return roles

    def to_state(self) -> State:
        return {
            "roles": self.roles.names,
            "paths": self.model.to_state(),
            "model": self.role_model.to_state(),
        }

    @classmethod
    def from_state(cls, state: State) -> "PathArguments":
        roles = Labels(state["roles"])
        role_model = model_from_state(state["model"], len(roles))
        return cls(roles, model_from_state(state["paths"], 2), role_model)
