from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

def bar(
    scores: NDArray[np.float32],
    bounds: NDArray[np.int32],
    allowed: NDArray[np.uint8],
    bits: NDArray[np.uint8],
    penalty: float,
) -> None: ...
def interleave(
    predicates: Sequence[NDArray[Any]],
    confidences: NDArray[np.float32],
    arguments: Sequence[NDArray[Any]],
    labels: NDArray[np.uint64],
) -> tuple[NDArray[np.int32], NDArray[np.uint64], NDArray[np.float32]]: ...
def best_arguments(
    probabilities: NDArray[np.float32],
    firsts: NDArray[np.int32],
    lasts: NDArray[np.int32],
    bounds: NDArray[np.int32],
    cores: NDArray[np.int32],
    continues: NDArray[np.int32],
    cost: float,
) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
