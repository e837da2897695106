"""A sense component's weights, and how they are learned and applied."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...encoder.heads import ContextHead, head_state
from ...errors import DsdmError
from ...kernels.senses.ranker import keep_ambiguous, settle
from ...models.catalogue import architecture_from_state
from ...models.fitted import Dsdm, Maxent
from ...models.interface import Architecture
from ...models.papers.counted import Voting
from ...models.sequences import Classes, Floats
from ...models.training import TrainingSet
from ...models.weight_file import State
from .choices import Choices, SenseModel
from .context import SenseContext
from .exclusions import OddCompounds
from .expressions import Expressions, Words, make_room
from .inventory import Inventory
from .knowledge import Knowledge, WordNetEvidence
from .names import name_tables
from .own_senses import merge_inventories
from .ranking import RankingModel
from .templates import ALL_WORDS, OWN_SENSES
from .voting import VotingModel

BARRED = -1e4


class GoldSenses(NamedTuple):
    """A row for each acceptable sense of each target. Distinct targets do not overlap."""

    first: Classes
    last: Classes
    senses: Classes


def ambiguous(expressions: Expressions, targets: Classes) -> Choices:
    """Those of the targets that have more than one sense."""
    starts = expressions.inventory.starts
    return Choices(expressions, keep_ambiguous(targets, expressions.entries, starts))


def choose_senses(
    expressions: Expressions, score: Callable[[Choices], Floats]
) -> tuple[Classes, Classes, Floats]:
    """The expressions that get a sense, their senses, and the probabilities of those."""
    targets = expressions.targets()
    choices, inventory, names = (
        ambiguous(expressions, targets),
        expressions.inventory,
        expressions.names,
    )
    scores = score(choices) if len(choices.targets) else np.empty(0, np.float32)
    bars = None if names is None else name_tables(inventory).barred_from
    return targets, *settle(targets, expressions.entries, inventory.starts, scores, names, bars)


class Disambiguator:
    phrase_trust = 1.0
    """How likely several words are to mean the entry that they spell."""
    lemma_trust = 1.0
    """How likely any expression's lemma and part of speech are to be the right ones."""
    context: ContextHead | None = None
    sense_context: SenseContext | None = None
    bars_name_parts = False
    odd_compounds: OddCompounds | None = None

    def __init__(
        self,
        architecture: Architecture,
        inventory: Inventory,
        is_english: bool,
        knowledge: Knowledge | None = None,
        templates: tuple[str, ...] | None = None,
        minds_names: bool = True,
    ) -> None:
        """Untrained. Only the default model uses `knowledge`."""
        self.minds_names = minds_names
        self.architecture, self.inventory, self.is_english = architecture, inventory, is_english
        self.model: SenseModel
        if isinstance(architecture, Voting):
            self.model = VotingModel(architecture, inventory, is_english)
        elif isinstance(architecture, Dsdm):
            self.model = RankingModel(architecture, templates or self._default_templates())
        else:
            raise DsdmError(f"The {architecture.name} model cannot choose senses.")
        uses_knowledge = knowledge is not None and architecture.name == Dsdm.name
        self.evidence = (
            WordNetEvidence(knowledge, inventory) if knowledge and uses_knowledge else None
        )

    def _default_templates(self) -> tuple[str, ...]:
        if isinstance(self.architecture, Maxent):
            offsets = range(-self.architecture.window, self.architecture.window + 1)
            return tuple(f"sense word[{offset}]" if offset else "sense" for offset in offsets)
        return ALL_WORDS if self.inventory.is_wordnet else OWN_SENSES

    @property
    def is_trained(self) -> bool:
        return self.model.is_trained

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(self.inventory.supersenses)

    @property
    def needs_heads(self) -> bool:
        return isinstance(self.architecture, Voting) and self.architecture.context == "heads"

    def find_expressions(
        self, words: Words, multiword: bool, wordnet: Inventory | None
    ) -> Expressions:
        found = words.find(self.inventory, multiword)
        return Expressions(
            words, found, self.inventory, wordnet, self.minds_names, self.bars_name_parts
        )

    def choices(self, expressions: Expressions, targets: Classes) -> Choices:
        return ambiguous(expressions, targets)

    def score(self, choices: Choices) -> Floats:
        scores = self.model.score(choices)
        if self.sense_context:
            scores += self.sense_context.score(choices)
        if self.evidence:
            scores += self.evidence.offsets(choices)
            # In a short text, mostly no word comes twice.
            if len(set(choices.entries.tolist())) < len(choices.entries):
                scores += self.evidence.discourse(choices, scores)
        return scores

    def predict(
        self, expressions: Expressions, is_barred: NDArray[np.bool_] | None = None
    ) -> tuple[Classes, Classes, Floats]:
        def score(choices: Choices) -> Floats:
            scores = self.score(choices)
            if self.sense_context:
                scores *= np.float32(self.sense_context.softening)
            if is_barred is not None:
                scores[is_barred.take(choices.senses)] = BARRED
            return scores

        targets, senses, confidences = choose_senses(expressions, score)
        dropped = self.odd_compounds.find(expressions, targets) if self.odd_compounds else []
        if is_barred is not None:
            dropped += np.flatnonzero(is_barred.take(senses)).tolist()
        if dropped:
            targets, senses = np.delete(targets, dropped), np.delete(senses, dropped)
            confidences = np.delete(confidences, dropped)
        if self.phrase_trust < 1 and len(expressions.first) < len(expressions.words.forms):
            confidences[(expressions.last > expressions.first).take(targets)] *= self.phrase_trust
        if self.lemma_trust < 1:
            confidences *= self.lemma_trust
        return targets, senses, confidences

    def gold_choices(
        self, words: Words, gold: GoldSenses, multiword: bool, wordnet: Inventory | None
    ) -> tuple[Choices, NDArray[np.bool_]]:
        """The corpus's own targets, whatever their lemmas, and which candidates are right."""
        firsts, rows = np.unique(gold.first, return_index=True)
        given = np.stack([firsts, gold.last[rows], self.inventory.entries[gold.senses[rows]]])
        found = make_room(words.find(self.inventory, multiword), given)
        expressions = Expressions(words, found, self.inventory, wordnet)
        targets = expressions.first.searchsorted(firsts).astype(np.int32)
        # A target with one sense here may have more in the counts that these are merged with.
        counts_all = isinstance(self.model, VotingModel) and not self.inventory.is_wordnet
        choices = (
            Choices(expressions, targets) if counts_all else self.choices(expressions, targets)
        )
        n_senses = np.int64(len(self.inventory.names))
        pairs = expressions.first[choices.targets][choices.owners] * n_senses + choices.senses
        return choices, np.isin(pairs, gold.first * n_senses + gold.senses)

    def training_set(self, choices: Choices, is_right: NDArray[np.bool_]) -> TrainingSet:
        offsets = np.zeros(len(is_right), np.float32)
        if self.evidence:
            offsets += self.evidence.offsets(choices)
        if self.sense_context:
            offsets += self.sense_context.score(choices)
        return self.model.training_set(choices, is_right, offsets)

    def merged(self, other: "Disambiguator") -> "Disambiguator":
        parts = [self, other]
        if not isinstance(self.architecture, Voting):
            raise DsdmError(f"Only counted models merge, and {self.architecture.name} is fitted.")
        if len({(p.architecture, p.is_english, p.inventory.is_wordnet) for p in parts}) > 1:
            raise DsdmError("Models merge only if their settings and kinds of sense are the same.")
        inventory, numbers = (
            self.inventory,
            [np.arange(len(self.inventory.names), dtype=np.int32)] * 2,
        )
        if not inventory.is_wordnet:
            inventory, numbers = merge_inventories([part.inventory for part in parts])
        merged = Disambiguator(
            self.architecture, inventory, self.is_english, minds_names=self.minds_names
        )
        for part, senses in zip(parts, numbers, strict=True):
            assert isinstance(merged.model, VotingModel) and isinstance(part.model, VotingModel)
            merged.model.add_counts(part.model, senses)
        return merged

    def to_state(self) -> State:
        return {
            "architecture": self.architecture.name,
            "settings": asdict(self.architecture),
            "is_english": self.is_english,
            "minds_names": self.minds_names,
            "phrase_trust": self.phrase_trust,
            "lemma_trust": self.lemma_trust,
            "inventory": self.inventory.to_state(),
            "knowledge": self.evidence and self.evidence.knowledge.to_state(),
            "weights": self.model.get_weights(),
            **head_state(self.context),
            **({"bars_name_parts": True} if self.bars_name_parts else {}),
            **({"odd_compounds": self.odd_compounds.pairs} if self.odd_compounds else {}),
        }

    def extended(self, state: State) -> "Disambiguator":
        """A copy that shares these tables, with the state's context and rules."""
        copy = Disambiguator.__new__(Disambiguator)
        vars(copy).update(vars(self), context=ContextHead.find_in(state))
        copy.sense_context = SenseContext(copy.context, self.inventory) if copy.context else None
        copy.bars_name_parts = bool(state.get("bars_name_parts"))
        if "odd_compounds" in state:
            copy.odd_compounds = OddCompounds(state["odd_compounds"], self.inventory)
        return copy

    @classmethod
    def from_state(cls, state: State) -> "Disambiguator":
        disambiguator = cls(
            architecture_from_state(state),
            Inventory.from_state(state["inventory"]),
            bool(state["is_english"]),
            state["knowledge"] and Knowledge(**state["knowledge"]),
            state["weights"].get("templates"),
            bool(state.get("minds_names")),
        )
        disambiguator.phrase_trust = float(state.get("phrase_trust", 1))
        disambiguator.lemma_trust = float(state.get("lemma_trust", 1))
        if not (0 < disambiguator.phrase_trust <= 1 and 0 < disambiguator.lemma_trust <= 1):
            raise ValueError("its trust in phrases or lemmas is not a probability")
        disambiguator.model.set_weights(state["weights"])
        return disambiguator.extended(state)

    def __reduce__(self) -> tuple[Any, ...]:
        return Disambiguator.from_state, (self.to_state(),)
