import numpy as np
from numpy.typing import NDArray

from .table import Table

MAX_OFFSET: int

class FeatureHasher:
    def __init__(self, seeds: list[int], templates: list[list[tuple[int, int]]]) -> None: ...
    def __call__(
        self, views: NDArray[np.uint64], bounds: NDArray[np.int32]
    ) -> NDArray[np.uint64]: ...
    def score(
        self, table: Table, views: NDArray[np.uint64], bounds: NDArray[np.int32]
    ) -> NDArray[np.float32]: ...
