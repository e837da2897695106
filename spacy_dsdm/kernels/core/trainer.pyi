import numpy as np
from numpy.typing import NDArray

from .table import KeyIndex

class GrowingTable:
    index: KeyIndex
    min_count: int
    @property
    def weights(self) -> NDArray[np.float32]: ...
    def update(
        self,
        keys: NDArray[np.uint64],
        bounds: NDArray[np.int32],
        gold: NDArray[np.int32],
        dropout: float,
        offsets: NDArray[np.float32] | None = None,
    ) -> float: ...

class AdaGradLearner(GrowingTable):
    def __init__(
        self,
        keys: NDArray[np.uint64],
        weights: NDArray[np.float32],
        *,
        spans: bool,
        learn_rate: float,
        damping: float,
        margin: float,
        seed: int,
        max_rows: int,
    ) -> None: ...

class PerceptronLearner(GrowingTable):
    def __init__(
        self,
        keys: NDArray[np.uint64],
        weights: NDArray[np.float32],
        *,
        transitions: NDArray[np.float32],
        seed: int,
        max_rows: int,
    ) -> None: ...
    @property
    def transitions(self) -> NDArray[np.float32]: ...
