import numpy as np
from numpy.typing import NDArray

FACTS: tuple[str, ...]

def find_names(
    columns: NDArray[np.uint64],
    bounds: NDArray[np.int32],
    forms: NDArray[np.uint64],
    lemmas: NDArray[np.uint64],
    parts: NDArray[np.uint8],
    flags: NDArray[np.uint8],
    lasts: NDArray[np.int32],
    entries: NDArray[np.int32],
    facts: NDArray[np.uint8],
    bars_parts: bool = False,
) -> NDArray[np.uint8] | None: ...
def find_targets(
    firsts: NDArray[np.int32],
    entries: NDArray[np.int32],
    flags: NDArray[np.uint8] | None,
    names: NDArray[np.uint8] | None,
) -> NDArray[np.int32]: ...
