"""The default model: the data sequence dependence model, with fitted tables."""

from dataclasses import dataclass
from typing import ClassVar

from ..kernels.core.features import MAX_OFFSET
from ..kernels.core.trainer import Trainer
from .interface import Task
from .lattices import Lattice, SpanLattice
from .sequences import Floats, Hashes, Sequences
from .tables import TableModel, TableSettings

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

    def create(self, task: Task) -> "FittedModel":
        return FittedModel(self, task)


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

    @property
    def _as_spans(self) -> bool:
        return self.task.spans and self.architecture.well_formed

    def _new_trainer(self, keys: Hashes, weights: Floats, seed: int, max_rows: int) -> Trainer:
        return Trainer(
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
