import numpy as np
from numpy.typing import NDArray

def best_conditions(
    values: NDArray[np.int32],
    sentences: NDArray[np.int32],
    is_right: NDArray[np.uint8],
    *,
    gain: int,
    min_support: int,
    max_conditions: int,
    budget: int,
) -> tuple[tuple[int, list[int]] | None, int]: ...
