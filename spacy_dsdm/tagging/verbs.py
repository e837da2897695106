"""Whether a sentence has a verb elsewhere: what a window cannot see in "the boat drifts past"."""

from collections.abc import Iterable

from ..kernels.core.table import KeyIndex
from ..kernels.core.tagging import mark_fronted, mark_others
from ..models.labels import Labels
from ..models.sequences import COLUMN, Sequences

VERB_PREFIXES = ("V", "MD", "AUX")
PARTICIPLES = ("VBG", "VBN")
PREPOSITIONS = Labels(["IN"])
NOMINAL = Labels("CD DT HYPH IN JJ JJR JJS NN NNP NNPS NNS POS PRP$ RB".split())


class Verbs:
    """Most tag sets begin their verb tags with V. With the others the view says nothing."""

    def __init__(self, tags: Iterable[str]) -> None:
        verbs = (tag for tag in tags if tag.startswith(VERB_PREFIXES))
        self._index = Labels(tag for tag in verbs if tag not in PARTICIPLES).index

    @property
    def finite(self) -> KeyIndex:
        return self._index

    def fill_view(self, words: Sequences, source: str, target: str) -> None:
        mark_others(words.views, words.bounds, self._index, COLUMN[source], COLUMN[target])

    def fill_fronted(self, words: Sequences) -> None:
        mark_fronted(words.views, words.bounds, PREPOSITIONS.index, NOMINAL.index, self._index)
