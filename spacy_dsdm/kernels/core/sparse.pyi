from typing import Any

import numpy as np
from numpy.typing import NDArray

from .table import KeyIndex

def hash_rows(values: NDArray[Any]) -> NDArray[np.uint64]: ...

class SparseTable:
    index: KeyIndex
    def __init__(
        self, keys: NDArray[np.uint64], columns: NDArray[Any], values: NDArray[Any], width: int
    ) -> None: ...
    def rows(self, keys: NDArray[np.uint64]) -> NDArray[np.float64]: ...
