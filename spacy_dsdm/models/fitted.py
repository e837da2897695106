"""The default model: the data sequence dependence model, with fitted tables."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..kernels.core.features import MAX_OFFSET
from ..kernels.core.trainer import AdaGradLearner
from ..kernels.core.words import FEATURE_COLUMNS
from .interface import ModelSpec
from .lattices import Lattice, SpanLattice
from .lookup import Lookup
from .packed import require_array
from .sequences import Classes, Floats, Hashes, Sequences
from .tables import TableModel, TableSettings
from .weight_file import State

DAMPING = 0.1


@dataclass(frozen=True, kw_only=True)
class Dsdm(TableSettings):
    """Huang and Haralick's model, fitted by conditional likelihood.

    score(i, c) = Σ table[template(symbols around i), c], with no class-to-class weights.
    """

    name: ClassVar[str] = "dsdm"

    learn_rate: float = 0.12
    margin: float = 4.0
    well_formed: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("learn_rate", 0 < self.learn_rate <= 10, "above 0 and at most 10")
        self._require("margin", 0 <= self.margin <= 20, "between 0 and 20")

    def create(self, spec: ModelSpec) -> "FittedModel":
        return FittedModel(self, spec)


@dataclass(frozen=True, kw_only=True)
class Maxent(Dsdm):
    """The dissertation's baseline for senses: maximum entropy over the words in a window.

    Huang 2013, section 7.4.3.
    """

    name: ClassVar[str] = "maxent"

    window: int = 4
    learn_rate: float = 0.5
    margin: float = 0.0
    dropout: float = 0.0
    temperature: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("window", 1 <= self.window <= MAX_OFFSET, f"between 1 and {MAX_OFFSET}")


class FittedModel(TableModel):
    architecture: Dsdm
    tag_dictionary: Lookup | None = None
    """By `spelling_keys`: the class of each word that takes one class in any context, and so
    need not be scored."""

    @property
    def _as_spans(self) -> bool:
        return self.spec.spans and self.architecture.well_formed

    def _new_trainer(
        self, keys: Hashes, weights: Floats, seed: int, max_rows: int
    ) -> AdaGradLearner:
        return AdaGradLearner(
            keys,
            weights,
            spans=self._as_spans,
            learn_rate=self.architecture.learn_rate,
            damping=DAMPING,
            margin=self.architecture.margin,
            seed=seed,
            max_rows=max_rows,
        )

    def lattice(self, sequences: Sequences) -> Lattice:
        return (SpanLattice if self._as_spans else Lattice)(self.score(sequences), sequences.bounds)

    def update(self, sequences: Sequences, gold: Classes) -> float:
        self.tag_dictionary = None
        return super().update(sequences, gold)

    def predict(self, sequences: Sequences) -> Classes:
        if self.tag_dictionary is None:
            return super().predict(sequences)
        return self._hash_features.best_unless_listed(
            self.table,
            sequences.columns,
            sequences.bounds,
            self.tag_dictionary.index,
            self.tag_dictionary.values,
        )

    def get_weights(self) -> State:
        tag_dictionary = {"settled": self.tag_dictionary.to_state()} if self.tag_dictionary else {}
        return super().get_weights() | tag_dictionary

    def set_weights(self, weights: State) -> None:
        super().set_weights(weights)
        self.tag_dictionary = (
            Lookup.from_state(weights["settled"]) if "settled" in weights else None
        )
        if self.tag_dictionary is not None:
            limit = self.spec.n_classes
            require_array(
                self.tag_dictionary.values, "settled classes", np.uint8, (None,), limit=limit
            )
            if self.spec.spans or self.spec.columns != FEATURE_COLUMNS:
                raise ValueError("only single words' classes can be settled")
