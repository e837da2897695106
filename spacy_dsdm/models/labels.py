"""Label sets: names, their class numbers, and their ids in a Doc's arrays."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from spacy.strings import get_string_id

from ..kernels.core.table import KeyIndex
from .sequences import Classes, Hashes


class Labels:
    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(names)
        if not all(isinstance(name, str) and name for name in self.names):
            raise ValueError("labels must be strings, and not empty")
        self.ids: Hashes = np.array([get_string_id(name) for name in self.names], np.uint64)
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
