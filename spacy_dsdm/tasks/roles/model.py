"""A role labeller's weights: predicates, then their rolesets, then their arguments."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from spacy.strings import get_string_id

from ...errors import DsdmError
from ...kernels.roles.features import WORD_COLUMNS
from ...kernels.roles.predicates import best_kinds
from ...models.catalogue import model_from_state
from ...models.fitted import Dsdm
from ...models.interface import Architecture, ModelSpec, SequenceModel
from ...models.labels import Labels
from ...models.sequences import Classes, Floats
from ...models.training import SequenceTrainingSet, TrainingSet
from ...models.weight_file import State
from . import block_settings
from .arguments import Arguments, Predicates, SpanArguments
from .blocks import BlockArguments
from .frames import PREDICATE, PREDICATE_KINDS, Proposition
from .inventory import RolesetInventory
from .paths import PathArguments
from .roleset_classes import RolesetClasses
from .rolesets import Rolesets
from .syntax import Syntax
from .templates import PREDICATE_TEMPLATES

# A missed verb loses its arguments too.
KIND_GAINS = np.array([1, 1.5, 1, 1], np.float32)
PREDICATE_MODEL = Dsdm(margin=1, temperature=1.2, dropout=0.2, prune=0.2)


class GoldFrames(NamedTuple):
    kinds: Classes
    """Each word's class; below 0 where the corpus does not say."""
    propositions: Sequence[Proposition]
    """In the order of their words."""

    @property
    def words(self) -> Classes:
        return np.array([frame.start for frame in self.propositions], np.int32)

    @property
    def roles(self) -> set[str]:
        return {argument.label for frame in self.propositions for argument in frame.arguments}

    @property
    def rolesets(self) -> list[str]:
        return [frame.roleset for frame in self.propositions]


class Frames(NamedTuple):
    predicates: Predicates
    confidences: Floats
    rolesets: list[str]
    """The name of each predicate's roleset."""
    arguments: Arguments


def choose_predicates(
    probabilities: Floats, kinds: Sequence[str]
) -> tuple[Classes, Classes, Floats]:
    """The words that are predicates of those kinds, their classes, and how probable that is."""
    return best_kinds(
        probabilities, KIND_GAINS, sum({2 << PREDICATE_KINDS.index(kind) for kind in kinds})
    )


@dataclass
class RoleLabeller:
    finder: SequenceModel
    rolesets: Rolesets
    arguments: SpanArguments | PathArguments | BlockArguments
    inventory: RolesetInventory | None = None
    """If there is one, it says which rolesets exist and which numbered roles each has."""

    def __post_init__(self) -> None:
        if self.inventory and not isinstance(self.arguments, SpanArguments):
            raise ValueError("its model cannot keep to an inventory of rolesets")

    @classmethod
    def create(
        cls,
        architecture: Architecture,
        roles: Labels,
        rolesets: Rolesets,
        classes: RolesetClasses | None = None,
    ) -> "RoleLabeller":
        arguments: SpanArguments | PathArguments | BlockArguments
        templates: tuple[str, ...] = PREDICATE_TEMPLATES
        if isinstance(architecture, block_settings.Blocks):
            arguments = BlockArguments.create(architecture, roles)
            templates = block_settings.PREDICATE_TEMPLATES
        elif architecture.one_pass:
            arguments = PathArguments.create(architecture, roles)
        else:
            arguments = SpanArguments.create(architecture, roles, classes)
        finder = PREDICATE_MODEL.create(
            ModelSpec(len(PREDICATE_KINDS) + 1, False, templates, WORD_COLUMNS)
        )
        return cls(finder, rolesets, arguments)

    @property
    def needs_parse(self) -> bool:
        return not isinstance(self.arguments, BlockArguments)

    @property
    def architecture(self) -> Architecture:
        return self.arguments.model.architecture

    @property
    def is_trained(self) -> bool:
        return self.finder.is_trained

    @property
    def labels(self) -> tuple[str, ...]:
        return (PREDICATE, *self.arguments.roles.names)

    def merged(self, other: "RoleLabeller") -> "RoleLabeller":
        raise DsdmError("Role labellers do not merge: predicates and rolesets are always fitted.")

    def training_sets(self, syntax: Syntax, gold: GoldFrames) -> list[TrainingSet]:
        ends = np.array([frame.end for frame in gold.propositions], np.int32)
        ids = np.array(list(map(get_string_id, gold.rolesets)), np.uint64)
        arguments = [frame.arguments for frame in gold.propositions]
        return [
            *self.arguments.training_sets(syntax, Predicates(gold.words, ends, ids), arguments),
            SequenceTrainingSet(self.finder, syntax.columns, gold.kinds),
            self.rolesets.training_set(syntax, gold.words, gold.kinds[gold.words], gold.rolesets),
        ]

    def predict(self, syntax: Syntax, kinds: Sequence[str]) -> Frames:
        probabilities = self.finder.lattice(syntax.columns).posteriors()
        words, classes, confidences = choose_predicates(probabilities, kinds)
        ids, strings, ends = self.rolesets.predict(syntax, words, classes, self.inventory)
        predicates = Predicates(words, ends, ids)
        if isinstance(self.arguments, SpanArguments):
            arguments = self.arguments.predict(syntax, predicates, self.inventory)
        else:
            arguments = self.arguments.predict(syntax, predicates)
        return Frames(predicates, confidences, strings, arguments)

    def to_state(self) -> State:
        return {
            "finder": self.finder.to_state(),
            "rolesets": self.rolesets.to_state(),
            "arguments": self.arguments.to_state(),
            **({"inventory": self.inventory.to_state()} if self.inventory else {}),
        }

    @classmethod
    def from_state(cls, state: State) -> "RoleLabeller":
        kinds: State = {"paths": PathArguments, "blocks": BlockArguments}
        kind = next((kinds[key] for key in kinds if key in state["arguments"]), SpanArguments)
        return cls(
            model_from_state(state["finder"], len(PREDICATE_KINDS) + 1, WORD_COLUMNS),
            Rolesets.from_state(state["rolesets"]),
            kind.from_state(state["arguments"]),
            RolesetInventory.from_state(state["inventory"]) if "inventory" in state else None,
        )
