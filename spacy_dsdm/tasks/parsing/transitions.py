"""The model that scores a parser's actions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ...errors import DsdmError
from ...kernels.parsing import beam
from ...kernels.parsing.arcs import ArcHead
from ...kernels.parsing.beam_trainer import BeamPerceptron
from ...kernels.parsing.rewriting import Rewriter
from ...kernels.parsing.state_features import FEATURE_COLUMNS, StateFeatures
from ...models.interface import ModelSpec, SequenceModel
from ...models.sequences import Classes, Floats, Hashes, Sequences
from ...models.tables import LearnedTable, TableSettings
from ...models.templates import hash_name, place_atoms
from .templates import FEATURE_SETS

UPDATES = ("early", "max_violation")


class Arcs(NamedTuple):
    heads: Classes
    """A word's number; its own for a root."""
    actions: Classes


@dataclass(frozen=True, kw_only=True)
class Beam(TableSettings):
    """A labelled arc-eager parser, learned by the averaged perceptron over beam search."""

    name: ClassVar[str] = "beam"

    features: str = "rich"
    width: int = 8
    beam_threshold: float = 0.0
    """A hypothesis that trails the best by this much is dropped. 0 keeps the beam full."""
    update: str = "early"
    margin: float = 20.0
    arc_labels: int = 15
    max_features: int = 450_000
    dropout: float = 0.15
    temperature: float = 1.0
    prune: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("features", self.features in FEATURE_SETS, " or ".join(FEATURE_SETS))
        self._require("width", 0 < self.width <= beam.MAX_WIDTH, f"from 1 to {beam.MAX_WIDTH}")
        self._require("beam_threshold", self.beam_threshold >= 0, "at least 0")
        self._require("update", self.update in UPDATES, " or ".join(UPDATES))
        self._require("margin", 0 <= self.margin <= 1000, "between 0 and 1000")
        self._require("max_features", self.max_features > 0, "above 0")
        most = (beam.MAX_ACTIONS - beam.FIRST_ARC) // 2
        self._require("arc_labels", 0 < self.arc_labels <= most, f"from 1 to {most}")

    def least_weight(self, sizes: Floats) -> float:
        if len(sizes) <= self.max_features:
            return super().least_weight(sizes)
        return max(self.prune, float(np.partition(sizes, -self.max_features)[-self.max_features]))

    def check_columns(self, columns: Sequence[str]) -> None:
        compile_features(self.templates or FEATURE_SETS[self.features])

    def create(self, spec: ModelSpec) -> SequenceModel:
        raise DsdmError("The beam model is for the parser alone.")


def compile_features(templates: Sequence[str]) -> StateFeatures:
    placed = place_atoms(templates, FEATURE_COLUMNS)
    if any(offset for atoms in placed for _, offset in atoms):
        raise DsdmError("A parser's templates take no offsets: they name places, as in n1.tag.")
    fields = [[column for column, _ in atoms] for atoms in placed]
    try:
        return StateFeatures(list(map(hash_name, templates)), fields)
    except ValueError as error:
        raise DsdmError(str(error)) from None


class TransitionModel(LearnedTable):
    architecture: Beam

    def __init__(self, architecture: Beam, templates: Sequence[str]) -> None:
        super().__init__(architecture, beam.FIRST_ARC + 2 * architecture.arc_labels)
        self.templates = tuple(templates)
        self._features = compile_features(templates)

    def _new_trainer(
        self, keys: Hashes, weights: Floats, seed: int, max_rows: int
    ) -> BeamPerceptron:
        settings = self.architecture
        return BeamPerceptron(
            keys,
            weights,
            width=settings.width,
            early=settings.update == "early",
            margin=settings.margin,
            beam_threshold=settings.beam_threshold,
            seed=seed,
            max_rows=max_rows,
        )

    def update(self, words: Sequences, gold: Arcs, head: ArcHead | None = None) -> float:
        with self._training(len(gold.heads) > 0) as trainer:
            assert isinstance(trainer, BeamPerceptron)
            dropout = self.architecture.dropout
            return trainer.learn(
                self._features, words.columns, words.bounds, *gold, dropout, head, words.vectors
            )

    def parse(
        self,
        words: Sequences,
        width: int,
        rewriter: Rewriter | None,
        head: ArcHead | None = None,
        label_scores: Floats | None = None,
    ) -> Arcs:
        """The head fills `label_scores`."""
        text, beam_threshold = (words.columns, words.bounds), self.architecture.beam_threshold
        return Arcs(
            *beam.parse(
                self.table,
                self._features,
                rewriter,
                *text,
                width,
                beam_threshold,
                head,
                words.vectors,
                label_scores,
            )
        )
