import numpy as np
from numpy.typing import NDArray

from .table import KeyIndex, Table

MAX_OFFSET: int

class FeatureHasher:
    def __init__(self, seeds: list[int], templates: list[list[tuple[int, int]]]) -> None: ...
    def __call__(
        self, columns: NDArray[np.uint64], bounds: NDArray[np.int32]
    ) -> NDArray[np.uint64]: ...
    def score(
        self, table: Table, columns: NDArray[np.uint64], bounds: NDArray[np.int32]
    ) -> NDArray[np.float32]: ...
    def score_chosen(
        self,
        table: Table,
        columns: NDArray[np.uint64],
        bounds: NDArray[np.int32],
        chosen: NDArray[np.int32],
    ) -> NDArray[np.float32]: ...
    def best_unless_listed(
        self,
        table: Table,
        columns: NDArray[np.uint64],
        bounds: NDArray[np.int32],
        tag_dictionary: KeyIndex,
        answers: NDArray[np.uint8],
    ) -> NDArray[np.int32]: ...

def spelling_keys(columns: NDArray[np.uint64]) -> NDArray[np.uint64]: ...
