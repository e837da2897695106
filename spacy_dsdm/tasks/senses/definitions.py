"""WordNet's definitions, which are loaded when the first one is asked for."""

from ...lang import ENGLISH
from ...models.bundled import once, read_bundled
from ...models.packed import TextTable

KIND = "synset-definitions"


@once
def _table() -> TextTable:
    return read_bundled(ENGLISH, KIND, TextTable.from_state)


def define_synset(synset: str) -> str | None:
    return _table().get(synset) or None
