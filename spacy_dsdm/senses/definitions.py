"""WordNet's definitions, which are loaded when the first one is asked for."""

from functools import cache

from ..models.packed import TextTable, read_bundled

KIND = "synset-definitions"


@cache
def _table() -> TextTable:
    return read_bundled(KIND, TextTable.from_state)


def define_synset(synset: str) -> str | None:
    return _table().get(synset) or None
