"""What WordNet itself says about a choice: how common each sense is, and what it is about."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels.senses.ranker import normalise
from ..kernels.senses.topics import Topics, elsewhere
from ..models.packed import require_array
from ..models.sequences import Classes, Floats
from ..models.weight_file import State
from .choices import Choices
from .inventory import Inventory

# How many content words each window takes on either side, and whether it ends with the sentence.
WINDOWS = {
    "phrase": (3, True),
    "sentence": (15, True),
    "passage": (30, False),
    "text": (200, False),
}
REACHES = np.array([[reach] for reach, _ in WINDOWS.values()], np.int32)
IN_SENTENCE = np.array([in_sentence for _, in_sentence in WINDOWS.values()], np.intp)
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

    def prior(self, counts: NDArray[Any], ranks: Classes) -> dict[str, Floats]:
        places = ranks.astype(np.float32) + np.float32(1)
        return {
            "count": np.log(counts.astype(np.float32) + np.reciprocal(places))
            * np.float32(self.weights["count"]),
            "rank": np.log(places) * np.float32(self.weights["rank"]),
        }

    def topic(self, choices: Choices, only: str | None = None) -> Floats:
        """From all the windows, or one."""
        expressions, targets = choices.expressions, choices.targets
        content = np.flatnonzero(expressions.entries >= 0)
        places = content.searchsorted(targets).astype(np.int32)
        limits = np.empty((2, 2, len(targets)), np.int32)
        for row, bounds in enumerate((expressions.docs, expressions.sentences)):
            following, edges = bounds.searchsorted(targets, "right"), content.searchsorted(bounds)
            limits[0, row], limits[1, row] = edges.take(following - 1), edges.take(following)
        windows = limits.take(IN_SENTENCE, axis=1)
        np.maximum(windows[0], places - REACHES, out=windows[0])
        np.minimum(windows[1], places + REACHES + 1, out=windows[1])
        weights = np.array([self.weights[w] * (only in (None, w)) for w in WINDOWS], np.float32)
        words = expressions.entries.take(content)
        return self._topics.score(words, places, windows, weights, choices.senses, choices.bounds)

    def offsets(self, choices: Choices) -> Floats:
        counts = choices.inventory.counts.take(choices.senses)
        count, rank = self.prior(counts, choices.ranks).values()
        return count + rank + self.topic(choices)

    def discourse(self, choices: Choices, scores: Floats) -> Floats:
        """A word tends to keep its sense throughout a text."""
        docs = choices.bounds.take(choices.targets.searchsorted(choices.expressions.docs))
        shares = elsewhere(choices.senses, normalise(scores, choices.bounds)[0], docs)
        return shares * self.weights["discourse"]
