import numpy as np
from numpy.typing import NDArray

from .table import KeyIndex

def arrange(
    views: NDArray[np.uint64],
    spaces: NDArray[np.uint64],
    starts: NDArray[np.uint64],
    text_bounds: NDArray[np.int32],
) -> tuple[NDArray[np.int32], NDArray[np.int32], bool]: ...
def mark_others(
    views: NDArray[np.uint64], bounds: NDArray[np.int32], wanted: KeyIndex, source: int, target: int
) -> None: ...
