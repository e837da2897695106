import numpy as np
from numpy.typing import NDArray

from ..core.table import KeyIndex

def best_kinds(
    probabilities: NDArray[np.float32], gains: NDArray[np.float32], wanted: int
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.float32]]: ...
def extract_predicate_features(
    every: NDArray[np.uint64],
    words: NDArray[np.int32],
    kinds: NDArray[np.int32],
    index: KeyIndex,
    entries: NDArray[np.int32],
) -> NDArray[np.uint64]: ...
def close_choices(
    scores: NDArray[np.float32],
    choices: NDArray[np.int32],
    particles: NDArray[np.uint64],
    named: NDArray[np.uint64],
    is_live: NDArray[np.uint8],
) -> None: ...
def best_rolesets(
    scores: NDArray[np.float32],
    choices: NDArray[np.int32],
    columns: NDArray[np.uint64],
    words: NDArray[np.int32],
    named: NDArray[np.uint64],
    is_listed: NDArray[np.uint8],
    minds_particles: bool,
) -> tuple[NDArray[np.int32], NDArray[np.int32], list[int]]: ...
