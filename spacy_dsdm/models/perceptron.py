"""The averaged structured perceptron, as in Kandiah and Wang, section 2.2."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..kernels.core import trainer
from .interface import Task
from .lattices import ChainLattice, Lattice
from .sequences import Floats, Hashes, Sequences
from .tables import TableModel, TableSettings
from .weight_file import State


@dataclass(frozen=True, kw_only=True)
class Perceptron(TableSettings):
    """score(c₁ … cₙ) = Σ table[template(symbols around i), cᵢ] + transition[cᵢ₋₁, cᵢ]."""

    name: ClassVar[str] = "perceptron"

    dropout: float = 0.0
    temperature: float = 8.0

    def create(self, task: Task) -> "PerceptronModel":
        return PerceptronModel(self, task)


class PerceptronModel(TableModel):
    def __init__(self, architecture: Perceptron, task: Task) -> None:
        super().__init__(architecture, task)
        self._saved_transitions = np.zeros((task.n_classes + 1,) * 2, np.float32)

    @property
    def _transitions(self) -> Floats:
        if isinstance(self._trainer, trainer.Perceptron):
            return self._trainer.transitions
        return self._saved_transitions

    def _new_trainer(
        self, keys: Hashes, weights: Floats, seed: int, max_rows: int
    ) -> trainer.Perceptron:
        return trainer.Perceptron(
            keys, weights, transitions=self._transitions, seed=seed, max_rows=max_rows
        )

    def lattice(self, sequences: Sequences) -> Lattice:
        transitions = self._transitions[None, None] / self.architecture.temperature
        return ChainLattice(self.score(sequences), sequences.bounds, transitions)

    def get_weights(self) -> State:
        return {**super().get_weights(), "transitions": self._transitions}

    def set_weights(self, weights: State) -> None:
        super().set_weights(weights)
        transitions = weights["transitions"]
        if transitions.shape != self._transitions.shape or not np.isfinite(transitions).all():
            raise ValueError("its transitions do not suit its classes")
        self._saved_transitions = transitions.astype(np.float32)
