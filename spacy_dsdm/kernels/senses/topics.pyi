import numpy as np
from numpy.typing import NDArray

DIMENSIONS: int
MAX_WEIGHT: int

class Topics:
    def __init__(
        self,
        vectors: NDArray[np.uint8],
        word_rows: NDArray[np.int32],
        word_weights: NDArray[np.uint8],
        sense_rows: NDArray[np.int32],
    ) -> None: ...
    def score(
        self,
        words: NDArray[np.int32],
        places: NDArray[np.int32],
        windows: NDArray[np.int32],
        weights: NDArray[np.float32],
        senses: NDArray[np.int32],
        bounds: NDArray[np.int32],
    ) -> NDArray[np.float32]: ...

def elsewhere(
    senses: NDArray[np.int32], probabilities: NDArray[np.float32], docs: NDArray[np.int32]
) -> NDArray[np.float32]: ...
def find_windows(
    entries: NDArray[np.int32],
    targets: NDArray[np.int32],
    sentences: NDArray[np.int32],
    docs: NDArray[np.int32],
    reaches: NDArray[np.int32],
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]: ...
