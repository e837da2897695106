import numpy as np
from numpy.typing import NDArray

COUNTING: dict[str, int]

def find_relatives(
    classes: NDArray[np.uint8],
    sentences: NDArray[np.int32],
    docs: NDArray[np.int32],
    targets: NDArray[np.int32],
    slots: NDArray[np.int32],
) -> NDArray[np.int32]: ...
