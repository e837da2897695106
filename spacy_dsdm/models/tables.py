"""What the models that learn a table of feature weights share."""

import threading
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ..kernels.core.table import Table
from ..kernels.core.trainer import GrowingTable
from .interface import BLOCK_SIZE, Architecture, ModelSpec, SequenceModel
from .sequences import Classes, Floats, Hashes, Sequences
from .templates import compile_templates, place_atoms
from .weight_file import State

# At this size, a table in training drops its weakest features to make room for common ones.
MAX_TRAINING_BYTES = 2 << 30
# A key, its slots in the index, and its share of the counts of features that have no row.
BYTES_PER_KEY = 48
# Smaller tables are kept whole: after so little training, even useful weights are small.
MIN_ROWS_TO_PRUNE = 20_000


@dataclass(frozen=True, kw_only=True)
class TableSettings(Architecture):
    dropout: float = 0.25
    temperature: float = 2.5
    prune: float = 0.1
    seed: int = 0
    templates: Sequence[str] | None = None
    skip_markup: bool = False
    """Whether emoji, Markdown and footnote marks are passed over, as white space is."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require("dropout", 0 <= self.dropout < 1, "at least 0 and below 1")
        self._require("temperature", 0.01 <= self.temperature <= 100, "between 0.01 and 100")
        self._require("prune", self.prune >= 0, "at least 0")

    @property
    def skips_markup(self) -> bool:
        return self.skip_markup

    def least_weight(self, sizes: Floats) -> float:
        """Given each row's largest weight: what that must reach for the row to be kept."""
        return self.prune if len(sizes) >= MIN_ROWS_TO_PRUNE else 0

    def check_columns(self, columns: Sequence[str]) -> None:
        if self.templates is not None:
            place_atoms(self.templates, columns)


class LearnedTable(ABC):
    """Predicts from the pruned, 8-bit table that it would save, so saving changes nothing."""

    architecture: TableSettings

    def __init__(self, architecture: TableSettings, n_classes: int) -> None:
        self.architecture = architecture
        self._table = Table(np.empty(0, np.uint64), np.empty((0, n_classes), np.int8), 1)
        self._trainer: GrowingTable | None = None
        self._table_is_stale = False
        self._is_trained = False
        self._lock = threading.Lock()

    @abstractmethod
    def _new_trainer(self, keys: Hashes, weights: Floats, seed: int, max_rows: int) -> GrowingTable:
        """A trainer that goes on from the given weights."""

    @property
    def is_trained(self) -> bool:
        return self._is_trained

    @property
    def table(self) -> Table:
        if not self._table_is_stale:
            return self._table
        with self._lock:
            if self._table_is_stale and self._trainer:
                keys, weights = self._trainer.index.keys, self._trainer.weights
                self._table = quantise(keys, weights, self.architecture)
                self._table_is_stale = False
            return self._table

    @property
    def is_empty(self) -> bool:
        """As the bundled tables are where the context leaves them nothing to add."""
        return not len(self.table.index)

    def keep_strongest(self, n_rows: int) -> None:
        """Prunes a table in training to that many rows, in place of its `prune` setting."""
        if self._trainer and len(self._trainer.index) > n_rows:
            keys, weights = self._trainer.index.keys, self._trainer.weights
            least = float(np.partition(_sizes(weights), -n_rows)[-n_rows])
            self._table = quantise(keys, weights, replace(self.architecture, prune=least))
            self._table_is_stale = False

    @contextmanager
    def _training(self, has_gold: bool) -> Iterator[GrowingTable]:
        settings, n_classes = self.architecture, self._table.n_classes
        max_rows = MAX_TRAINING_BYTES // (8 * n_classes + BYTES_PER_KEY)
        with self._lock:
            trainer = self._trainer = self._trainer or self._new_trainer(
                self._table.index.keys,
                self._table.weights * np.float32(self._table.scale * settings.temperature),
                settings.seed % 2**64,
                max_rows,
            )
            had_room = trainer.min_count == 1
            self._table_is_stale = True
            self._is_trained |= has_gold
            yield trainer
        if had_room and trainer.min_count > 1:
            warnings.warn(
                f"The table is full at {max_rows:,} features for {n_classes} classes. "
                "From here on, the weakest make way for new ones that are frequent.",
                stacklevel=2,
            )

    def get_weights(self) -> State:
        table = self.table
        return {
            "keys": table.index.keys,
            **({"rows": table.weights} if table.n_classes == 1 else _without_zeros(table)),
            "scale": table.scale,
            "trained": self._is_trained,
        }

    def set_weights(self, weights: State) -> None:
        keys, scale = weights["keys"], weights["scale"]
        if "rows" in weights:
            table = Table(keys, weights["rows"], scale)
        else:
            table = Table(keys, weights["cells"], scale, weights["marks"], self._table.n_classes)
        if table.n_classes != self._table.n_classes:
            raise ValueError(f"expected {self._table.n_classes} classes, found {table.n_classes}")
        self._table, self._trainer, self._is_trained = table, None, bool(weights["trained"])


class TableModel(LearnedTable, SequenceModel):
    architecture: TableSettings

    def __init__(self, architecture: TableSettings, spec: ModelSpec) -> None:
        super().__init__(architecture, spec.n_classes)
        self.spec = replace(spec, templates=tuple(architecture.templates or spec.templates))
        self._hash_features = compile_templates(self.spec.templates, spec.columns)

    def update(self, sequences: Sequences, gold: Classes) -> float:
        loss, settings = 0.0, self.architecture
        with self._training(bool((gold >= 0).any())) as trainer:
            for items, block in sequences.blocks(BLOCK_SIZE):
                # The table is divided by the temperature once it is trained; the offsets are not.
                offsets = (
                    None
                    if block.offsets is None
                    else block.offsets * np.float32(settings.temperature)
                )
                keys = self.keys(block)
                loss += trainer.update(keys, block.bounds, gold[items], settings.dropout, offsets)
        return loss

    def keys(self, sequences: Sequences) -> Hashes:
        """Shape (templates, items)."""
        return self._hash_features(sequences.columns, sequences.bounds)

    def score(self, sequences: Sequences) -> Floats:
        """Shape (items, classes)."""
        if sequences.offsets is not None and self.is_empty:
            return sequences.offsets
        scores = self._hash_features.score(self.table, sequences.columns, sequences.bounds)
        return scores if sequences.offsets is None else np.add(scores, sequences.offsets, scores)

    def score_chosen(self, sequences: Sequences, items: Classes) -> Floats:
        """Those rows of `score`. The items are in order."""
        columns, bounds = sequences.columns, sequences.bounds
        scores = self._hash_features.score_chosen(self.table, columns, bounds, items)
        return scores if sequences.offsets is None else scores + sequences.offsets[items]


def _without_zeros(table: Table) -> State:
    """Five weights in six are 0, and leaving those out is far quicker to undo than zlib is."""
    rows = table.weights
    is_set = rows != 0
    return {"marks": np.packbits(is_set, axis=1, bitorder="little"), "cells": rows[is_set]}


def _sizes(weights: Floats) -> Floats:
    return np.maximum(weights.max(axis=1), -weights.min(axis=1))


def quantise(keys: Hashes, weights: Floats, settings: TableSettings) -> Table:
    """An 8-bit table without the rows whose weights all stay below `prune`."""
    sizes = _sizes(weights)
    prune = settings.least_weight(sizes)
    kept = np.flatnonzero(sizes >= prune)
    scale = float(sizes.max(initial=0)) / 127 or 1.0
    rows = np.rint(weights[kept] / np.float32(scale)).astype(np.int8)
    # The smallest weights are noise, and take most of a compressed file.
    rows[np.abs(rows) * np.float32(scale) < prune / 4] = 0
    # Training with a margin stretches the scores; the temperature makes them probabilities again.
    return Table(keys[kept], rows, scale / settings.temperature)
