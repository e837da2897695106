"""The averaged structured perceptron, as in Kandiah and Wang, section 2.2."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..kernels.core import trainer
from .interface import ModelSpec
from .lattices import ChainLattice, Lattice
from .papers.rare_words import RareWords
from .sequences import Classes, Floats, Hashes, Sequences
from .tables import TableModel, TableSettings
from .weight_file import State


@dataclass(frozen=True, kw_only=True)
class Perceptron(TableSettings):
    """score(c₁ … cₙ) = Σ table[template(symbols around i), cᵢ] + transition[cᵢ₋₁, cᵢ]."""

    name: ClassVar[str] = "perceptron"

    dropout: float = 0.0
    temperature: float = 8.0
    min_count: int = 1
    learn_rate: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("min_count", self.min_count >= 1, "at least 1")
        self._require("learn_rate", 0 < self.learn_rate <= 10, "above 0 and at most 10")

    def create(self, spec: ModelSpec) -> "PerceptronModel":
        return PerceptronModel(self, spec)


class PerceptronModel(TableModel):
    """Weights start at 0, so each is a number of steps: the learning rate scales their sums."""

    architecture: Perceptron

    def __init__(self, architecture: Perceptron, spec: ModelSpec) -> None:
        super().__init__(architecture, spec)
        self._saved_transitions = np.zeros((spec.n_classes + 1,) * 2, np.float32)
        self._rare: RareWords | None = None
        if architecture.min_count > 1:
            self._rare = RareWords(architecture.min_count, np.empty(0, np.uint64))

    @property
    def _transitions(self) -> Floats:
        if isinstance(self._trainer, trainer.PerceptronLearner):
            return self._trainer.transitions
        return self._saved_transitions

    def _new_trainer(
        self, keys: Hashes, weights: Floats, seed: int, max_rows: int
    ) -> trainer.PerceptronLearner:
        return trainer.PerceptronLearner(
            keys, weights, transitions=self._transitions, seed=seed, max_rows=max_rows
        )

    def update(self, sequences: Sequences, gold: Classes) -> float:
        if self._rare:
            self._rare.count(sequences)
        return super().update(sequences, gold)

    def keys(self, sequences: Sequences) -> Hashes:
        return super().keys(self._rare.hide(sequences) if self._rare else sequences)

    def score(self, sequences: Sequences) -> Floats:
        return super().score(self._rare.hide(sequences) if self._rare else sequences)

    def lattice(self, sequences: Sequences) -> Lattice:
        rate = np.float32(self.architecture.learn_rate)
        transitions = self._transitions[None, None] / self.architecture.temperature
        return ChainLattice(self.score(sequences) * rate, sequences.bounds, transitions * rate)

    def get_weights(self) -> State:
        words = {"common_words": self._rare.common} if self._rare else {}
        return {**super().get_weights(), "transitions": self._transitions, **words}

    def set_weights(self, weights: State) -> None:
        super().set_weights(weights)
        transitions = weights["transitions"]
        if transitions.shape != self._transitions.shape or not np.isfinite(transitions).all():
            raise ValueError("its transitions do not suit its classes")
        self._saved_transitions = transitions.astype(np.float32)
        if self._rare:
            self._rare = RareWords(self.architecture.min_count, weights["common_words"])
