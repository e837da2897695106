import numpy as np
from numpy.typing import NDArray

def viterbi(
    scores: NDArray[np.float32], bounds: NDArray[np.int32], transitions: NDArray[np.floating]
) -> NDArray[np.int32]: ...
def marginals(
    scores: NDArray[np.float32], bounds: NDArray[np.int32], transitions: NDArray[np.floating]
) -> NDArray[np.float32]: ...
