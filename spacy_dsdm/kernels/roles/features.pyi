import numpy as np
from numpy.typing import NDArray

from .clauses import Clauses

WORD_COLUMNS: tuple[str, ...]
ARGUMENT_COLUMNS: tuple[str, ...]
PATH_BASE: int

def extract_word_features(tree: Clauses, given: NDArray[np.uint64]) -> NDArray[np.uint64]: ...
def extract_argument_features(
    tree: Clauses,
    words: NDArray[np.uint64],
    candidates: NDArray[np.int32],
    rolesets: NDArray[np.uint64],
) -> NDArray[np.uint64]: ...
