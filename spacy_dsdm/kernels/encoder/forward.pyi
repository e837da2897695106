from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.table import KeyIndex

INSTRUCTION_SETS: tuple[str, ...]
MAX_WEIGHT: int

def use_instructions(name: str) -> None: ...
def aligned_empty(shape: tuple[int, ...], dtype: type) -> NDArray[Any]: ...
def embedding_keys(values: NDArray[np.uint64], feature: int) -> NDArray[np.uint64]: ...
def match(
    queries: NDArray[np.float32],
    bounds: NDArray[np.int32],
    rows: NDArray[np.int32],
    table: NDArray[np.int8],
    scales: NDArray[np.float32],
) -> NDArray[np.float32]: ...

class Linear:
    n_inputs: int
    n_outputs: int
    def __init__(
        self, weights: NDArray[np.int8], scales: NDArray[np.float32], biases: NDArray[np.float32]
    ) -> None: ...
    def __call__(
        self, vectors: NDArray[np.uint8], items: NDArray[np.int32] | None = None
    ) -> NDArray[np.float32]: ...

class Network:
    width: int
    def __init__(
        self,
        columns: NDArray[np.int32],
        index: KeyIndex,
        table: NDArray[np.int8],
        scales: NDArray[np.float32],
        layers: list[Linear],
    ) -> None: ...
    def encode(
        self, words: NDArray[np.uint64], bounds: NDArray[np.int32], out: NDArray[np.uint8]
    ) -> None: ...
