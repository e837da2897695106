"""A stored mapping from hashed keys to numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels.core.table import KeyIndex
from .sequences import Hashes
from .weight_file import State


class Lookup:
    """Keys must be well mixed. An absent key has the value 0."""

    def __init__(self, keys: Hashes, values: NDArray[Any]) -> None:
        if values.shape != keys.shape or values.dtype.kind != "u":
            raise ValueError(f"expected an unsigned value for each of {len(keys)} keys")
        self._index = KeyIndex(keys)
        self._values = np.concatenate([np.zeros(1, values.dtype), values])

    @classmethod
    def from_mapping(cls, mapping: Mapping[int, int]) -> "Lookup":
        keys = sorted(mapping)
        dtype = np.min_scalar_type(max(mapping.values(), default=0))
        return cls(np.array(keys, np.uint64), np.array([mapping[key] for key in keys], dtype))

    def __len__(self) -> int:
        return len(self.index)

    @property
    def index(self) -> KeyIndex:
        return self._index

    @property
    def values(self) -> NDArray[Any]:
        """By row of the index."""
        return self._values

    @property
    def largest(self) -> int:
        return int(self.values.max())

    def get(self, key: int) -> int:
        return int(self.values[self.index.row(key)])

    def get_all(self, keys: Hashes) -> NDArray[Any]:
        return self._values.take(self._index.rows(keys))

    def to_state(self) -> State:
        return {"keys": self.index.keys, "values": self.values[1:]}

    @classmethod
    def from_state(cls, state: State) -> "Lookup":
        return cls(state["keys"], state["values"])
