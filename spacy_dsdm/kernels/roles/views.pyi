import numpy as np
from numpy.typing import NDArray

from .clauses import Clauses

WORD_VIEWS: tuple[str, ...]
ARGUMENT_VIEWS: tuple[str, ...]
PATH_BASE: int

def describe_words(tree: Clauses, given: NDArray[np.uint64]) -> NDArray[np.uint64]: ...
def describe_arguments(
    tree: Clauses,
    words: NDArray[np.uint64],
    candidates: NDArray[np.int32],
    rolesets: NDArray[np.uint64],
) -> NDArray[np.uint64]: ...
