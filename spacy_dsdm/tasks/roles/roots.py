"""Huang and Haralick's algorithm: a path grows from the verb, and the subtrees beside it are its
arguments. Huang 2013, section 7.5.4."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from ...kernels.core.words import FEATURE_COLUMNS
from ...models.interface import Architecture, ModelSpec, SequenceModel
from ...models.papers.counted import PathSettings
from ...models.sequences import COLUMN, UNKNOWN, Sequences
from ...models.templates import hash_name
from ...models.training import SequenceTrainingSet
from ..chunks.iob import Chunk
from ..chunks.phrase_trees import Tree
from .forest import NEVER_ARGUMENTS, SELDOM_ARGUMENTS, Forest, verb_group_length

OFF_PATH, ON_PATH = range(2)
TAGGED = ("tag[0]",)


def as_sequences(symbols: Sequence[Sequence[str]], words: Sequences | None = None) -> Sequences:
    """The counted models read a symbol from the `tag` column."""
    flat = [symbol for sequence in symbols for symbol in sequence]
    keys = {symbol: hash_name(symbol) for symbol in set(flat)}
    columns = np.zeros((len(flat), len(FEATURE_COLUMNS)), np.uint64)
    columns[:, COLUMN["tag"]] = [keys[symbol] for symbol in flat]
    bounds = np.cumsum([0, *map(len, symbols)]).astype(np.int32)
    return Sequences(columns, bounds, words.lexeme if words else int)


@dataclass
class RootFinder:
    """Finds the roots of the subtrees that are each verb's arguments."""

    path_model: SequenceModel
    judge: SequenceModel | None
    """For `roots=judged`: whether a sibling is an argument."""

    @classmethod
    def create(cls, architecture: Architecture) -> "RootFinder":
        assert isinstance(architecture, PathSettings)
        settings, spec = replace(architecture, symbol="tag", alphas=""), ModelSpec(2, False, TAGGED)
        judge = settings.create(spec) if settings.roots == "judged" else None
        return cls(settings.create(spec), judge)

    @property
    def settings(self) -> PathSettings:
        assert isinstance(self.path_model.architecture, PathSettings)
        return self.path_model.architecture

    def _ways(self, forest: Forest, words: Iterable[int]) -> list[list[Tree]]:
        """For each verb, the nodes that its path might take."""
        return list(map(forest.walk if self.settings.step_down else forest.climb, words))

    def training_sets(
        self, forest: Forest, words: Sequence[int], gold: Iterable[Sequence[Chunk]]
    ) -> list[SequenceTrainingSet]:
        ways = self._ways(forest, words)
        classes: list[int] = []
        siblings, verdicts = [], []
        for way, arguments in zip(ways, gold, strict=True):
            if self.settings.step_down:
                length = verb_group_length(way)
            else:
                length = forest.best_length(way, arguments)
            # A node has a class as far as the first that is off the path.
            classes += ([ON_PATH] * length + [OFF_PATH] + [UNKNOWN] * len(way))[: len(way)]
            spans = {(start, end) for start, end, _ in arguments}
            for tree, symbols in (
                extract_sibling_features(forest, way[:length]) if self.judge else ()
            ):
                siblings.append(symbols)
                verdicts += [UNKNOWN, (tree.start, tree.end) in spans, UNKNOWN]
        lessons = [
            (self.path_model, _labels(ways), classes),
            (self.judge, as_sequences(siblings), verdicts),
        ]
        return [
            SequenceTrainingSet(model, sequences, np.array(answers, np.int32))
            for model, sequences, answers in lessons
            if model
        ]

    def grow_paths(self, forest: Forest, words: Sequence[int]) -> Iterator[list[Tree]]:
        ways = self._ways(forest, words)
        sequences = _labels(ways)
        classes = self.path_model.predict(sequences).tolist()
        for way, (begin, end) in zip(ways, pairwise(sequences.bounds.tolist()), strict=True):
            yield way[: 1 + [*classes[begin + 1 : end], OFF_PATH].index(OFF_PATH)]

    def candidates(self, forest: Forest, word: int) -> list[Tree]:
        """Every root that the verb might be given."""
        barred = NEVER_ARGUMENTS if self.judge else SELDOM_ARGUMENTS
        return forest.arguments(forest.climb(word), barred)

    def find(self, forest: Forest, words: Sequence[int]) -> list[tuple[int, Tree]]:
        """Each root, after its verb's place in `words`; in the order of both."""
        if self.settings.roots == "ancestors":
            return [(i, t) for i, word in enumerate(words) for t in self.candidates(forest, word)]
        paths = enumerate(self.grow_paths(forest, words))
        if self.judge is None:
            return [(i, tree) for i, path in paths for tree in forest.arguments(path)]
        siblings = [
            (i, *one) for i, path in paths for one in extract_sibling_features(forest, path)
        ]
        verdicts = self.judge.predict(as_sequences([symbols for *_, symbols in siblings]))[1::3]
        found = [(i, tree) for (i, tree, _), yes in zip(siblings, verdicts, strict=True) if yes]
        return sorted(found, key=lambda root: (root[0], root[1].start))


def _labels(ways: Iterable[Sequence[Tree]]) -> Sequences:
    return as_sequences([[node.label for node in way] for way in ways])


def extract_sibling_features(
    forest: Forest, path: Sequence[Tree]
) -> Iterator[tuple[Tree, list[str]]]:
    """Each sibling of the path or its ancestors, as three symbols: the way to it from the verb,
    itself, and how far above the path it is. Saved counts depend on these spellings."""
    climb, height, has_subject = forest.climb(path[0].start), 0, False
    for place, node in enumerate(climb):
        height += node not in path
        route = [label for label, _ in groupby(one.label for one in climb[1 : place + 1])]
        siblings = forest.beside(node, NEVER_ARGUMENTS)
        for tree in sorted(siblings, key=lambda tree: abs(tree.start - node.start)):
            is_before, is_above = tree.start < node.start, height > 0
            itself = f"{tree.label} {is_before} {is_above} {is_above and has_subject}"
            yield tree, [" ".join([*route, forest.parent(node).label]), itself, str(height)]
            has_subject |= is_before and tree.label == "NP"
        # A relative pronoun stands for a noun further up.
        has_subject &= not any(tree.label.startswith("WH") for tree in siblings)
