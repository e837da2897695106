"""The fitted model over candidate senses: a candidate's score is a sum of table cells."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..kernels.ranker import Ranker, cross
from ..kernels.table import Table
from ..models.fitted import DAMPING, Dsdm
from ..models.sequences import Classes, Floats, Hashes
from ..models.tables import MAX_TRAINING_BYTES, quantise
from ..models.weight_file import State
from .choices import Choices, SenseModel
from .features import SenseFeatures, describe_units
from .inventory import Inventory, gather_runs, require_array

# Targets scored at a time, so that their keys stay in the processor's cache.
BLOCK_SIZE = 256
# A row takes about three bytes, and a lexical sample needs even its small weights.
MIN_ROWS_TO_PRUNE = 1_000_000


class RankingModel(SenseModel):
    """Predicts from the pruned, 8-bit table that it would save, as every fitted model does."""

    architecture: Dsdm

    def __init__(self, architecture: Dsdm, templates: Sequence[str]) -> None:
        self.architecture = architecture
        self.templates = tuple(architecture.templates or templates)
        self.features = SenseFeatures(self.templates)
        self._table: Table | None = Table(np.empty(0, np.uint64), np.empty((0, 1), np.int8), 1)
        self._trainer: Ranker | None = None
        self._is_trained = False
        self._lock = threading.Lock()

    @property
    def is_trained(self) -> bool:
        return self._is_trained

    @property
    def table(self) -> Table:
        with self._lock:
            if self._table is None:
                assert self._trainer
                keys, weights = self._trainer.index.keys, self._trainer.weights
                prune = self.architecture.prune if len(keys) >= MIN_ROWS_TO_PRUNE else 0
                self._table = quantise(keys, weights, replace(self.architecture, prune=prune))
            return self._table

    def _contexts(self, choices: Choices) -> Iterator[tuple[int, Hashes]]:
        views, relatives = describe_units(choices), self.features.relatives(choices)
        for first in range(0, len(relatives), BLOCK_SIZE):
            yield first, self.features.contexts(views, relatives[first : first + BLOCK_SIZE])

    def keys(self, choices: Choices) -> Iterator[Hashes]:
        """Blocks of shape (features, candidates)."""
        for first, contexts in self._contexts(choices):
            bounds = choices.bounds[first : first + BLOCK_SIZE + 1]
            senses = choices.senses[bounds[0] : bounds[-1]]
            attributes = choices.inventory.attributes.take(senses, axis=0)
            yield cross(contexts, self.features.kinds, attributes, bounds - bounds[0])

    def score(self, choices: Choices) -> Floats:
        return np.concatenate(list(map(self.table.score, self.keys(choices))))[:, 0]

    def all_contexts(self, choices: Choices) -> Hashes:
        contexts = np.empty((len(choices.targets), len(self.features.kinds)), np.uint64)
        for first, block in self._contexts(choices):
            contexts[first : first + BLOCK_SIZE] = block
        return contexts

    def lesson(
        self, choices: Choices, is_right: NDArray[np.bool_], offsets: Floats
    ) -> "RankingLesson":
        contexts = self.all_contexts(choices)
        attributes = choices.inventory.attributes.take(choices.senses, axis=0)
        gold = is_right.astype(np.int32) - 1
        return RankingLesson(self, contexts, choices.bounds, attributes, gold, offsets)

    def update(self, keys: Hashes, bounds: Classes, gold: Classes, offsets: Floats) -> float:
        settings = self.architecture
        with self._lock:
            if self._trainer is None:
                assert self._table is not None
                self._trainer = Ranker(
                    self._table.index.keys,
                    self._table.weights * np.float32(self._table.scale * settings.temperature),
                    learn_rate=settings.learn_rate,
                    damping=DAMPING,
                    margin=settings.margin,
                    seed=settings.seed % 2**64,
                    max_rows=MAX_TRAINING_BYTES // 32,
                )
            self._table, self._is_trained = None, True
            # The table is divided by the temperature once it is trained; the offsets are not.
            offsets = offsets * np.float32(settings.temperature)
            return self._trainer.update(keys, bounds, gold, settings.dropout, offsets)

    def get_weights(self) -> State:
        table = self.table
        keys = table.index.keys
        order = keys.argsort()
        cells = {
            "gaps": _pack_keys(keys[order]),
            "rows": table.weights[order],
            "scale": table.scale,
        }
        return {**cells, "templates": self.templates, "trained": self._is_trained}

    def set_weights(self, weights: State, inventory: Inventory) -> None:
        table = Table(_unpack_keys(weights["gaps"]), weights["rows"], weights["scale"])
        if table.n_classes != 1:
            raise ValueError(f"expected 1 class, found {table.n_classes}")
        self._table, self._trainer, self._is_trained = table, None, bool(weights["trained"])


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
class RankingLesson:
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

    def teach(self) -> float:
        return self.teach_in_order(np.arange(len(self)))

    def teach_in_order(self, order: np.ndarray) -> float:
        loss, kinds = 0.0, self.model.features.kinds
        # Even with no choice to make, the model has now seen its corpus.
        for first in range(0, max(1, len(order)), BLOCK_SIZE):
            chosen = order[first : first + BLOCK_SIZE]
            items, bounds = gather_runs(self.bounds, chosen)
            keys = cross(self.contexts[chosen], kinds, self.attributes[items], bounds)
            loss += self.model.update(keys, bounds, self.gold[items], self.offsets[items])
        return loss
