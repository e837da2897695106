import numpy as np
from numpy.typing import NDArray

from .clauses import Clauses

FIELDS: tuple[str, ...]
ORIGINS: tuple[str, ...]
MAX_CANDIDATES: int

def find_candidates(
    tree: Clauses, predicates: NDArray[np.int32], stops: NDArray[np.int32]
) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
