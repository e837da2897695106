import numpy as np
from numpy.typing import NDArray

from ..core.table import Table
from ..core.trainer import GrowingTable

def cross(
    contexts: NDArray[np.uint64],
    kinds: NDArray[np.int32],
    attributes: NDArray[np.int32],
    bounds: NDArray[np.int32],
) -> NDArray[np.uint64]: ...
def score_crossed(
    table: Table,
    contexts: NDArray[np.uint64],
    kinds: NDArray[np.int32],
    attributes: NDArray[np.int32],
    senses: NDArray[np.int32],
    bounds: NDArray[np.int32],
) -> NDArray[np.float32]: ...
def keep_ambiguous(
    targets: NDArray[np.int32], entries: NDArray[np.int32], starts: NDArray[np.int32]
) -> NDArray[np.int32]: ...
def settle(
    targets: NDArray[np.int32],
    entries: NDArray[np.int32],
    starts: NDArray[np.int32],
    scores: NDArray[np.float32],
    names: NDArray[np.uint8] | None = None,
    barred_from: NDArray[np.uint8] | None = None,
) -> tuple[NDArray[np.int32], NDArray[np.float32]]: ...
def normalise(
    scores: NDArray[np.float32], bounds: NDArray[np.int32]
) -> tuple[NDArray[np.float32], NDArray[np.int32]]: ...

class Ranker(GrowingTable):
    def __init__(
        self,
        keys: NDArray[np.uint64],
        weights: NDArray[np.float32],
        *,
        learn_rate: float,
        damping: float,
        margin: float,
        seed: int,
        max_rows: int,
    ) -> None: ...
