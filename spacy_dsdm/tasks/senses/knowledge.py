"""What WordNet itself says about a choice: how common each sense is, and what it is about."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.senses.ranker import normalise
from ...kernels.senses.topics import Topics, elsewhere, find_windows
from ...models.packed import require_array
from ...models.sequences import Classes, Floats
from ...models.weight_file import State
from .choices import Choices
from .inventory import Inventory

# How many content words each window takes on either side, and whether it ends with the sentence.
WINDOWS = {
    "phrase": (3, True),
    "sentence": (15, True),
    "passage": (30, False),
    "text": (200, False),
}
REACHES = np.array(list(WINDOWS.values()), np.int32)
TERMS = ("count", "rank", *WINDOWS, "discourse")


@dataclass(frozen=True, eq=False)
class Knowledge:
    vectors: NDArray[np.uint8]
    word_rows: Classes
    word_weights: NDArray[np.uint8]
    """These two are by entry."""
    synset_rows: Classes
    weights: Mapping[str, float]
    """For each of TERMS."""

    def prepare(self, inventory: Inventory) -> Topics:
        """Raises ValueError unless this is knowledge of that inventory."""
        require_array(self.word_rows, "words' vectors", np.int32, (len(inventory.sizes),))
        require_array(
            self.synset_rows, "synsets' vectors", np.int32, (len(inventory.synset_names),)
        )
        if not all(math.isfinite(self.weights[t]) and abs(self.weights[t]) < 1e3 for t in TERMS):
            raise ValueError("its weights for WordNet's evidence are out of range")
        sense_rows = self.synset_rows.take(inventory.synsets)
        return Topics(self.vectors, self.word_rows, self.word_weights, sense_rows)

    def to_state(self) -> State:
        return {field.name: getattr(self, field.name) for field in fields(self)}


class WordNetEvidence:
    """Scores to add to a fitted model's."""

    def __init__(self, knowledge: Knowledge, inventory: Inventory) -> None:
        self.knowledge, self.weights = knowledge, knowledge.weights
        self._topics = knowledge.prepare(inventory)
        self._window_weights = np.array([self.weights[window] for window in WINDOWS], np.float32)
        ranks = np.arange(len(inventory.counts)) - inventory.starts[:-1].repeat(inventory.sizes)
        self._priors: Floats = np.add(*self.prior(inventory.counts, ranks).values())

    def prior(self, counts: NDArray[Any], ranks: Classes) -> dict[str, Floats]:
        places = ranks.astype(np.float32) + np.float32(1)
        return {
            "count": np.log(counts.astype(np.float32) + np.reciprocal(places))
            * np.float32(self.weights["count"]),
            "rank": np.log(places) * np.float32(self.weights["rank"]),
        }

    def topic(self, choices: Choices, only: str | None = None) -> Floats:
        """From all the windows, or one."""
        text = choices.expressions
        found = find_windows(text.entries, choices.targets, text.sentences, text.docs, REACHES)
        weights = self._window_weights
        if only:
            weights = weights * [window == only for window in WINDOWS]
        return self._topics.score(
            *found, weights.astype(np.float32, copy=False), choices.senses, choices.bounds
        )

    def offsets(self, choices: Choices) -> Floats:
        return self._priors.take(choices.senses) + self.topic(choices)

    def discourse(self, choices: Choices, scores: Floats) -> Floats:
        """A word tends to keep its sense throughout a text."""
        docs = choices.bounds.take(choices.targets.searchsorted(choices.expressions.docs))
        shares = elsewhere(choices.senses, normalise(scores, choices.bounds)[0], docs)
        return shares * self.weights["discourse"]
