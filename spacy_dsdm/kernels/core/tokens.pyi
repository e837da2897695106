from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

def find_gaps(
    tokens: NDArray[np.uint64], text_bounds: NDArray[np.int32]
) -> tuple[NDArray[np.int32], int, int]: ...
def intern(strings: Any, ids: NDArray[np.uint64], names: Sequence[str]) -> None: ...
def intern_chosen(
    strings: Any, ids: NDArray[np.uint64], names: Any, chosen: NDArray[np.int32]
) -> NDArray[np.uint64]: ...
def locate(
    firsts: NDArray[np.int32],
    lasts: NDArray[np.int32],
    positions: NDArray[np.int32],
    kinds: NDArray[np.uint8] | None,
) -> NDArray[np.int32]: ...
def mark_entities(
    tokens: NDArray[np.uint64], edges: NDArray[np.int32], labels: NDArray[np.uint64]
) -> None: ...
