import numpy as np
from numpy.typing import NDArray

from ..core.table import KeyIndex

PLACES: tuple[str, ...]
WORD_COLUMNS: tuple[str, ...]
FIELDS: tuple[str, ...]
FEATURE_COLUMNS: tuple[str, ...]
MAX_WORDS: int

class StateFeatures:
    n_templates: int
    def __init__(self, seeds: list[int], templates: list[list[int]]) -> None: ...
    def extract_arc_features(
        self,
        columns: NDArray[np.uint64],
        bounds: NDArray[np.int32],
        heads: NDArray[np.int32],
        actions: NDArray[np.int32],
    ) -> NDArray[np.uint64]: ...

def extract_word_features(
    given: NDArray[np.uint64],
    bounds: NDArray[np.int32],
    tag_column: int,
    finite: KeyIndex,
    stops: KeyIndex,
    saying: KeyIndex,
) -> NDArray[np.uint64]: ...
