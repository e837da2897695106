"""Label sets: names, their class numbers, and their ids in a Doc's arrays."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.strings import get_string_id

from ..kernels.core.table import KeyIndex
from .sequences import Classes, Hashes


class Spelled(NamedTuple):
    """Strings that may repeat, with their ids."""

    ids: Hashes
    names: Sequence[str]
    token: str = ""
    """If there is one: a string that is stored after the names, so that it vouches for them all."""

    @classmethod
    def of(cls, names: Sequence[str], is_lasting: bool = False) -> "Spelled":
        ids = np.array(list(map(get_string_id, names)), np.uint64)
        return cls(ids, names, f"dsdm labels {ids.sum():x}" if is_lasting else "")


class Labels:
    token = ""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(names)
        if not all(isinstance(name, str) and name for name in self.names):
            raise ValueError("labels must be strings, and not empty")
        self.ids, _, self.token = Spelled.of(self.names, is_lasting=True)
        self.index = KeyIndex(self.ids)

    def __len__(self) -> int:
        return len(self.names)

    def union(self, other: "Labels") -> "Labels":
        return Labels(sorted({*self.names, *other.names}))

    def classes(self, ids: Hashes) -> Classes:
        """Each id's class, or UNKNOWN if it is not one of these labels."""
        return (self.index.rows(ids) - 1).astype(np.int32)

    def contain(self, ids: Hashes) -> NDArray[np.bool_]:
        return self.index.rows(ids) > 0
