"""The default argument model: scores candidate spans, then decodes each frame as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.roles.candidates import find_candidates
from ...kernels.roles.features import ARGUMENT_COLUMNS, extract_argument_features
from ...kernels.roles.frames import bar, best_arguments
from ...models.catalogue import model_from_state
from ...models.interface import Architecture, ModelSpec, SequenceModel
from ...models.labels import Labels
from ...models.lattices import Lattice
from ...models.sequences import Classes, Floats, Hashes, Sequences, sizes_of
from ...models.training import SequenceTrainingSet
from ...models.weight_file import State
from ..chunks.iob import Chunk
from .frames import CONTINUATION, CORE_ROLES
from .inventory import RolesetInventory, role_bits
from .roleset_classes import RolesetClasses
from .syntax import Syntax
from .templates import ARGUMENT_TEMPLATES

PREDICATE, FIRST, LAST = range(3)
# An argument is kept above this probability. F1 peaks well below a half.
COST = 0.3
# Added to the score of a role that the roleset lacks.
BARRED = -1e4


class Predicates(NamedTuple):
    words: Classes
    ends: Classes
    rolesets: Hashes


class Arguments(NamedTuple):
    """In the order of their predicates, and then of their words."""

    frames: NDArray[np.integer]
    starts: Classes
    ends: Classes
    roles: Classes
    confidences: Floats


def extract_features(syntax: Syntax, predicates: Predicates) -> tuple[Classes, Sequences]:
    """The candidates, and their columns as a sequence for each predicate."""
    candidates, bounds = find_candidates(syntax.clauses, predicates.words, predicates.ends)
    rolesets = predicates.rolesets.repeat(sizes_of(bounds))
    columns = extract_argument_features(
        syntax.clauses, syntax.columns.columns, candidates, rolesets
    )
    return candidates, Sequences(columns, bounds, syntax.words.lexeme)


def role_constraints(roles: Sequence[str]) -> Classes:
    """Rows of `cores` and `continues` for `best_arguments`, whose class 0 is no argument."""
    names = ("", *roles)
    cores = [CORE_ROLES.index(name) + 1 if name in CORE_ROLES else 0 for name in names]
    bases = [name.removeprefix(CONTINUATION) for name in names]
    continued = [
        names.index(base) if base != name and base in names else 0
        for name, base in zip(names, bases, strict=True)
    ]
    return np.array([cores, continued], np.int32)


def bar_roles(
    lattice: Lattice, predicates: Predicates, roles: Labels, inventory: RolesetInventory
) -> None:
    """A role that a roleset lacks is barred, so the others share its probability."""
    allowed = inventory.roles_of(predicates.rolesets)
    bar(lattice.scores, lattice.bounds, allowed, role_bits(roles), BARRED)


def choose_arguments(
    lattice: Lattice, candidates: Classes, cores: Classes, continues: Classes, cost: float = COST
) -> Arguments:
    """From the candidates' scores, and the rows of `role_constraints`."""
    probabilities, bounds = lattice.posteriors(), lattice.bounds
    firsts, lasts = candidates[:, FIRST], candidates[:, LAST]
    rows, classes = best_arguments(probabilities, firsts, lasts, bounds, cores, continues, cost)
    frames = bounds.searchsorted(rows, "right") - 1
    confidences = probabilities[rows, classes]
    return Arguments(frames, firsts[rows], lasts[rows] + 1, classes - 1, confidences)


@dataclass
class SpanArguments:
    roles: Labels
    model: SequenceModel
    """Class 0 is no argument; the roles follow."""
    classes: RolesetClasses | None = None

    def __post_init__(self) -> None:
        self._cores, self._continues = role_constraints(self.roles.names)

    @classmethod
    def create(
        cls, architecture: Architecture, roles: Labels, classes: RolesetClasses | None = None
    ) -> "SpanArguments":
        spec = ModelSpec(len(roles) + 1, False, ARGUMENT_TEMPLATES, ARGUMENT_COLUMNS)
        return cls(roles, architecture.create(spec), classes)

    def extract_features(self, syntax: Syntax, predicates: Predicates) -> tuple[Classes, Sequences]:
        candidates, items = extract_features(syntax, predicates)
        if self.classes:
            self.classes.fill_columns(items, predicates.rolesets)
        return candidates, items

    def training_sets(
        self, syntax: Syntax, predicates: Predicates, gold: Sequence[Sequence[Chunk]]
    ) -> list[SequenceTrainingSet]:
        candidates, items = self.extract_features(syntax, predicates)
        classes = np.zeros(len(candidates), np.int32)
        numbers = {name: number for number, name in enumerate(self.roles.names, 1)}
        size = len(syntax.lemmas) + 1
        spans = (candidates[:, FIRST].astype(np.int64) * size + candidates[:, LAST] + 1).tolist()
        bounds = items.bounds.tolist()
        for arguments, begin, end in zip(gold, bounds, bounds[1:], strict=False):
            own = spans[begin:end]
            for start, stop, role in arguments:
                if start * size + stop in own:
                    classes[begin + own.index(start * size + stop)] = numbers[role]
        return [SequenceTrainingSet(self.model, items, classes)]

    def lattice(
        self, items: Sequences, predicates: Predicates, inventory: RolesetInventory | None
    ) -> Lattice:
        lattice = self.model.lattice(items)
        if inventory:
            bar_roles(lattice, predicates, self.roles, inventory)
        return lattice

    def predict(
        self, syntax: Syntax, predicates: Predicates, inventory: RolesetInventory | None = None
    ) -> Arguments:
        candidates, items = self.extract_features(syntax, predicates)
        lattice = self.lattice(items, predicates, inventory)
        return choose_arguments(lattice, candidates, self._cores, self._continues)

    def to_state(self) -> State:
        classes = {"classes": self.classes.to_state()} if self.classes else {}
        return {"roles": self.roles.names, "model": self.model.to_state(), **classes}

    @classmethod
    def from_state(cls, state: State) -> "SpanArguments":
        roles = Labels(state["roles"])
        model = model_from_state(state["model"], len(roles) + 1, ARGUMENT_COLUMNS)
        has_classes = "classes" in state
        return cls(
            roles, model, RolesetClasses.from_state(state["classes"]) if has_classes else None
        )
