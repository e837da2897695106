"""Whether a sentence has a verb elsewhere: what a window cannot see in "the boat drifts past"."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ..kernels.core.sentences import mark_others
from ..models.labels import Labels
from ..models.sequences import COLUMN, Hashes, Sequences

PARTICIPLES = ("VBG", "VBN")


class Verbs:
    """Most tag sets begin their verb tags with V. With the others the view says nothing."""

    def __init__(self, tags: Iterable[str]) -> None:
        verbs = (tag for tag in tags if tag.startswith(("V", "MD", "AUX")))
        self._index = Labels(tag for tag in verbs if tag not in PARTICIPLES).index

    def fill_view(self, words: Sequences, source: str, target: str) -> None:
        mark_others(words.views, words.bounds, self._index, COLUMN[source], COLUMN[target])

    def are_finite(self, tags: Hashes) -> NDArray[np.bool_]:
        return self._index.rows(tags) > 0
