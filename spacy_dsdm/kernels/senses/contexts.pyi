import numpy as np
from numpy.typing import NDArray

FEATURE_COLUMNS: tuple[str, ...]

def extract_features(
    words: NDArray[np.uint64],
    lemmas: NDArray[np.uint64],
    firsts: NDArray[np.int32],
    parts: NDArray[np.uint8],
    entries: NDArray[np.int32] | None = None,
    keys: NDArray[np.uint64] | None = None,
    starts: NDArray[np.int32] | None = None,
    attributes: NDArray[np.int32] | None = None,
) -> NDArray[np.uint64]: ...

class ContextHasher:
    def __init__(self, seeds: list[int], features: list[list[tuple[int, int, bool]]]) -> None: ...
    def __call__(
        self, columns: NDArray[np.uint64], relatives: NDArray[np.int32]
    ) -> NDArray[np.uint64]: ...
