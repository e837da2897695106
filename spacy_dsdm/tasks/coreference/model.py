"""A resolver's weights: a ranker of antecedents, whose score is a sum of table cells."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import accumulate, chain

import numpy as np

from ...errors import DsdmError
from ...kernels.senses.ranker import Ranker, normalise
from ...models.fitted import DAMPING, Dsdm
from ...models.packed import require_version
from ...models.sequences import Classes, Floats, Hashes, gather_runs
from ...models.tables import LearnedTable
from ...models.templates import compile_templates
from ...models.weight_file import State
from ..layers import MENTION_KINDS
from .candidates import PAIR_COLUMNS, Question
from .nouns import NounLexicon
from .templates import TEMPLATES

VERSION = 1
QUESTIONS_PER_UPDATE = 64


class Resolver(LearnedTable):
    architecture: Dsdm
    labels = MENTION_KINDS

    def __init__(
        self, architecture: Dsdm, lexicon: NounLexicon, templates: Sequence[str] = TEMPLATES
    ) -> None:
        super().__init__(architecture, n_classes=1)
        self.lexicon, self.templates = lexicon, tuple(architecture.templates or templates)
        self._hash_features = compile_templates(self.templates, PAIR_COLUMNS)

    def _new_trainer(self, keys: Hashes, weights: Floats, seed: int, max_rows: int) -> Ranker:
        rate, margin = self.architecture.learn_rate, self.architecture.margin
        return Ranker(
            keys,
            weights,
            learn_rate=rate,
            damping=DAMPING,
            margin=margin,
            seed=seed,
            max_rows=max_rows,
        )

    def keys(self, columns: Hashes, bounds: Classes) -> Hashes:
        return self._hash_features(columns, bounds)

    def probabilities(self, questions: Sequence[Question]) -> list[float]:
        """For each question in turn: of none, and then of each candidate."""
        if not questions:
            return []
        columns, bounds = stack_rows(questions)
        return normalise(self._hash_features.score(self.table, columns, bounds).ravel(), bounds)[
            0
        ].tolist()

    def update(self, columns: Hashes, bounds: Classes, gold: Classes) -> float:
        with self._training(has_gold=True) as trainer:
            return trainer.update(
                self.keys(columns, bounds), bounds, gold, self.architecture.dropout
            )

    def merged(self, other: "Resolver") -> "Resolver":
        raise DsdmError("Only counted models merge, and a resolver is fitted.")

    def to_state(self) -> State:
        return {
            "version": VERSION,
            "settings": asdict(self.architecture),
            "templates": self.templates,
            "weights": self.get_weights(),
            "lexicon": self.lexicon.to_state(),
        }

    @classmethod
    def from_state(cls, state: State) -> "Resolver":
        require_version(state, VERSION)
        lexicon = NounLexicon.from_state(state["lexicon"])
        resolver = cls(Dsdm.from_settings(state["settings"]), lexicon, state["templates"])
        resolver.set_weights(state["weights"])
        return resolver


def stack_rows(questions: Sequence[Question]) -> tuple[Hashes, Classes]:
    bounds = np.array([0, *accumulate(len(one.rows) for one in questions)], np.int32)
    values = chain.from_iterable(row for one in questions for row in one.rows)
    columns = np.fromiter(values, np.uint64, int(bounds[-1]) * len(PAIR_COLUMNS))
    return columns.reshape(-1, len(PAIR_COLUMNS)), bounds


@dataclass
class AntecedentTrainingSet:
    model: Resolver
    columns: Hashes
    bounds: Classes
    gold: Classes
    """0 for a right row, and -1 for another."""

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def count_epochs(self, wanted: int) -> int:
        return wanted

    def train(self) -> float:
        return self.train_in_order(np.arange(len(self)))

    def train_in_order(self, order: np.ndarray) -> float:
        loss = 0.0
        for first in range(0, max(1, len(order)), QUESTIONS_PER_UPDATE):
            rows, bounds = gather_runs(self.bounds, order[first : first + QUESTIONS_PER_UPDATE])
            loss += self.model.update(self.columns[rows], bounds, self.gold[rows])
        return loss
