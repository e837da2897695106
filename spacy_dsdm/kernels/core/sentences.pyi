from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

TOKEN_KINDS: tuple[str, ...]

def arrange(
    columns: NDArray[np.uint64],
    spaces: NDArray[np.uint64],
    starts: NDArray[np.uint64],
    text_bounds: NDArray[np.int32],
    skip_markup: bool = False,
    classify: Callable[[NDArray[np.uint64], NDArray[np.int32], NDArray[np.int32]], Iterable[int]]
    | None = None,
) -> tuple[NDArray[np.int32], NDArray[np.int32], bool, NDArray[np.uint8] | None]: ...
