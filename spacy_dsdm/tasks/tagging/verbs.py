"""Whether a sentence has a verb elsewhere: what a window cannot see in "the boat drifts past"."""

from collections.abc import Iterable

from ...kernels.core.table import KeyIndex
from ...kernels.core.tagging import mark_fronted, mark_others
from ...lang.en.tags import NOMINAL, PARTICIPLES, PREPOSITIONS
from ...models.labels import Labels
from ...models.sequences import COLUMN, Sequences

VERB_PREFIXES = ("V", "MD", "AUX")


class Verbs:
    """Most tag sets begin their verb tags with V. With the others the column says nothing."""

    def __init__(self, tags: Iterable[str]) -> None:
        verbs = (tag for tag in tags if tag.startswith(VERB_PREFIXES))
        self._index = Labels(tag for tag in verbs if tag not in PARTICIPLES).index

    @property
    def finite(self) -> KeyIndex:
        return self._index

    def fill_column(self, words: Sequences, source: str, target: str) -> None:
        mark_others(words.columns, words.bounds, self._index, COLUMN[source], COLUMN[target])

    def fill_fronted(self, words: Sequences) -> None:
        mark_fronted(words.columns, words.bounds, PREPOSITIONS.index, NOMINAL.index, self._index)
