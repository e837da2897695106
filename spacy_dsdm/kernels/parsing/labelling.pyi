import numpy as np
from numpy.typing import NDArray

TRAITS: tuple[str, ...]

def favour(
    scores: NDArray[np.float32], actions: NDArray[np.int32], labels: NDArray[np.int32], bonus: float
) -> None: ...
def choose_labels(
    scores: NDArray[np.float32],
    heads: NDArray[np.int32],
    parts: NDArray[np.int32],
    fits: NDArray[np.uint8],
    traits: NDArray[np.uint8],
) -> NDArray[np.int32]: ...
