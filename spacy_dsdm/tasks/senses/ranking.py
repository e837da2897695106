"""The fitted model over candidate senses: a candidate's score is a sum of table cells."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from ...kernels.senses.ranker import Ranker, cross, score_crossed
from ...models.fitted import DAMPING, Dsdm
from ...models.packed import require_array
from ...models.sequences import Classes, Floats, Hashes, gather_runs
from ...models.tables import LearnedTable
from ...models.weight_file import State
from .choices import Choices, SenseModel
from .features import SenseFeatures, extract_expression_features

# Targets learned at a time, so that their keys stay in the processor's cache.
BLOCK_SIZE = 256
# A row takes about three bytes, and a lexical sample needs even its small weights.
MIN_ROWS_TO_PRUNE = 1_000_000


@dataclass(frozen=True, kw_only=True)
class RankingSettings(Dsdm):
    def least_weight(self, sizes: Floats) -> float:
        return self.prune if len(sizes) >= MIN_ROWS_TO_PRUNE else 0


class RankingModel(LearnedTable, SenseModel):
    architecture: RankingSettings

    def __init__(self, architecture: Dsdm, templates: Sequence[str]) -> None:
        settings = {field.name: getattr(architecture, field.name) for field in fields(Dsdm)}
        super().__init__(RankingSettings(**settings), n_classes=1)
        self.templates = tuple(architecture.templates or templates)
        self.features = SenseFeatures(self.templates)

    def _new_trainer(self, keys: Hashes, weights: Floats, seed: int, max_rows: int) -> Ranker:
        return Ranker(
            keys,
            weights,
            learn_rate=self.architecture.learn_rate,
            damping=DAMPING,
            margin=self.architecture.margin,
            seed=seed,
            max_rows=max_rows,
        )

    def all_contexts(self, choices: Choices) -> Hashes:
        """Shape (targets, features)."""
        return self.features.contexts(
            extract_expression_features(choices), self.features.relatives(choices)
        )

    def keys(self, choices: Choices) -> Hashes:
        """Shape (features, candidates)."""
        attributes = choices.inventory.attributes.take(choices.senses, axis=0)
        return cross(self.all_contexts(choices), self.features.kinds, attributes, choices.bounds)

    def score(self, choices: Choices) -> Floats:
        candidates = choices.inventory.attributes, choices.senses, choices.bounds
        return score_crossed(
            self.table, self.all_contexts(choices), self.features.kinds, *candidates
        )

    def training_set(
        self, choices: Choices, is_right: NDArray[np.bool_], offsets: Floats
    ) -> "RankingTrainingSet":
        contexts = self.all_contexts(choices)
        attributes = choices.inventory.attributes.take(choices.senses, axis=0)
        gold = is_right.astype(np.int32) - 1
        return RankingTrainingSet(self, contexts, choices.bounds, attributes, gold, offsets)

    def update(self, keys: Hashes, bounds: Classes, gold: Classes, offsets: Floats) -> float:
        # The table is divided by the temperature once it is trained; the offsets are not.
        offsets = offsets * np.float32(self.architecture.temperature)
        with self._training(has_gold=True) as trainer:
            assert isinstance(trainer, Ranker)
            return trainer.update(keys, bounds, gold, self.architecture.dropout, offsets[:, None])

    def get_weights(self) -> State:
        weights = super().get_weights()
        keys = weights.pop("keys")
        order = keys.argsort()
        packed = {"gaps": _pack_keys(keys[order]), "rows": weights["rows"][order]}
        return weights | packed | {"templates": self.templates}

    def set_weights(self, weights: State) -> None:
        super().set_weights(weights | {"keys": _unpack_keys(weights["gaps"])})


def _pack_keys(keys: Hashes) -> NDArray[np.uint8]:
    """The gaps between sorted keys, with a row for each of their four bytes: these compress."""
    gaps = np.diff(keys >> np.uint64(32), prepend=np.uint64(0)).astype("<u4")
    return gaps.view(np.uint8).reshape(-1, 4).T


def _unpack_keys(gaps: NDArray[np.uint8]) -> Hashes:
    require_array(gaps, "keys", np.uint8, (4, None))
    keys = np.stack(list(gaps), axis=1).view("<u4")[:, 0].cumsum(dtype=np.uint64)
    keys *= np.uint64(2**32 + 1)
    return keys


@dataclass
class RankingTrainingSet:
    model: RankingModel
    contexts: Hashes
    bounds: Classes
    attributes: Classes
    gold: Classes
    offsets: Floats

    def __len__(self) -> int:
        return len(self.contexts)

    def count_epochs(self, wanted: int) -> int:
        return wanted

    def train(self) -> float:
        return self.train_in_order(np.arange(len(self)))

    def train_in_order(self, order: np.ndarray) -> float:
        loss, kinds = 0.0, self.model.features.kinds
        # Even with no choice to make, the model has now seen its corpus.
        for first in range(0, max(1, len(order)), BLOCK_SIZE):
            chosen = order[first : first + BLOCK_SIZE]
            items, bounds = gather_runs(self.bounds, chosen)
            keys = cross(self.contexts[chosen], kinds, self.attributes[items], bounds)
            loss += self.model.update(keys, bounds, self.gold[items], self.offsets[items])
        return loss
