import numpy as np
from numpy.typing import NDArray

KINDS: tuple[str, ...]

def arrange(
    views: NDArray[np.uint64],
    spaces: NDArray[np.uint64],
    starts: NDArray[np.uint64],
    text_bounds: NDArray[np.int32],
    skip_marks: bool = False,
) -> tuple[NDArray[np.int32], NDArray[np.int32], bool, NDArray[np.uint8] | None]: ...
