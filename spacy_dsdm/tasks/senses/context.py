"""The context's score for a sense: a word's vector is matched with its synset's."""

import numpy as np

from ...encoder.heads import ContextHead
from ...kernels.encoder.forward import match
from ...models.packed import require_array
from ...models.sequences import Floats
from .choices import Choices
from .inventory import Inventory


class SenseContext:
    def __init__(self, head: ContextHead, inventory: Inventory) -> None:
        self.head, n_synsets = head, len(inventory.ambiguous_synsets)
        self._synsets, self._scales = head.state["synsets"], head.state["scales"]
        require_array(self._synsets, "synsets' vectors", np.int8, (n_synsets, None))
        require_array(self._scales, "synsets' scales", np.float32, (n_synsets,))
        head.require("senses", self._synsets.shape[1])
        # The table and the context each know much of what the other does.
        self.softening = float(head.state["softening"])
        if not (0 < self.softening <= 1 and (np.abs(self._scales) < 1e3).all()):
            raise ValueError("its context's scales are out of range")

    def score(self, choices: Choices) -> Floats:
        words = choices.expressions.first.take(choices.targets)
        queries = self.head.score("senses", choices.expressions.words.sentences, words)
        rows = choices.inventory.ambiguous_rows.take(choices.senses)
        return match(queries, choices.bounds, rows, self._synsets, self._scales)
