import numpy as np
from numpy.typing import NDArray

def best_arguments(
    probabilities: NDArray[np.float32],
    firsts: NDArray[np.int32],
    lasts: NDArray[np.int32],
    bounds: NDArray[np.int32],
    cores: NDArray[np.int32],
    continues: NDArray[np.int32],
    cost: float,
) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
