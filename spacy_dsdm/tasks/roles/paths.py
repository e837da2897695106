"""Arguments by the papers' path algorithm, on phrase trees derived from the parse."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...models.catalogue import model_from_state
from ...models.interface import Architecture, ModelSpec, SequenceModel
from ...models.labels import Labels
from ...models.papers.counted import Cim, PathSettings
from ...models.sequences import COLUMN, Sequences
from ...models.training import SequenceTrainingSet
from ...models.weight_file import State
from ..chunks.iob import Chunk
from ..chunks.phrase_trees import Tree
from .arguments import Arguments, Predicates
from .forest import Forest
from .frames import CORE_ROLES
from .phrases import derive_trees
from .roots import TAGGED, RootFinder, as_sequences
from .syntax import Syntax

ROLE_MODEL = Cim(symbol="word+tag", smoothing="backoff", lower_case=True)


@dataclass
class PathArguments:
    """The papers stop at finding arguments. A second counted model names their roles."""

    roles: Labels
    model: SequenceModel
    role_model: SequenceModel
    judge: SequenceModel | None = None

    @classmethod
    def create(cls, architecture: Architecture, roles: Labels) -> "PathArguments":
        role_model = ROLE_MODEL.create(ModelSpec(len(roles), False, TAGGED))
        finder = RootFinder.create(architecture)
        return cls(roles, finder.path_model, role_model, finder.judge)

    @property
    def _finder(self) -> RootFinder:
        return RootFinder(self.model, self.judge)

    def _describe(self, syntax: Syntax, found: list[tuple[int, Tree]]) -> Sequences:
        """A phrase is its first word, with its label, its side of the verb and the verb's tag."""
        verb_tags = syntax.tags(word for word, _ in found)
        symbols = [
            [f"{tree.label} {tree.start > word} {tag == 'VBN'}"]
            for (word, tree), tag in zip(found, verb_tags, strict=True)
        ]
        items, orth = as_sequences(symbols, syntax.words), COLUMN["orth"]
        items.columns[:, orth] = syntax.words.columns[[tree.start for _, tree in found], orth]
        return items

    def training_sets(
        self, syntax: Syntax, predicates: Predicates, gold: Sequence[Sequence[Chunk]]
    ) -> list[SequenceTrainingSet]:
        forest, words = Forest(derive_trees(syntax)), predicates.words.tolist()
        found, classes = [], []
        for word, arguments in zip(words, gold, strict=True):
            roles = {(start, end): role for start, end, role in arguments}
            for tree in self._finder.candidates(forest, word):
                if role := roles.get((tree.start, tree.end)):
                    found.append((word, tree))
                    classes.append(self.roles.names.index(role))
        return [
            *self._finder.training_sets(forest, words, gold),
            SequenceTrainingSet(
                self.role_model, self._describe(syntax, found), np.array(classes, np.int32)
            ),
        ]

    def predict(self, syntax: Syntax, predicates: Predicates) -> Arguments:
        forest, words = Forest(derive_trees(syntax)), predicates.words.tolist()
        found = [
            (frame, tree)
            for frame, tree in self._finder.find(forest, words)
            if not tree.start < predicates.ends[frame] or tree.end <= words[frame]
        ]
        items = self._describe(syntax, [(words[frame], tree) for frame, tree in found])
        probabilities = self.role_model.lattice(items).posteriors()
        fields = [(frame, tree.start, tree.end) for frame, tree in found]
        frames, starts, ends = np.array(fields, np.int32).reshape(-1, 3).T
        roles = self._distinct_roles(frames, probabilities)
        confidences = probabilities[np.arange(len(roles)), roles]
        return Arguments(frames.astype(np.intp), starts, ends, roles.astype(np.int32), confidences)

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
            **({"judge": self.judge.to_state()} if self.judge else {}),
        }

    @classmethod
    def from_state(cls, state: State) -> "PathArguments":
        roles = Labels(state["roles"])
        role_model = model_from_state(state["model"], len(roles))
        model = model_from_state(state["paths"], 2)
        if not isinstance(model.architecture, PathSettings):
            raise ValueError(f"its paths cannot be found by {model.architecture.name}")
        is_judged = model.architecture.roots == "judged"
        judge = model_from_state(state["judge"], 2) if is_judged else None
        for part in filter(None, (model, judge)):
            if getattr(part.architecture, "symbol", "") != "tag":
                raise ValueError("its paths have labels, and no words to read")
        return cls(roles, model, role_model, judge)
