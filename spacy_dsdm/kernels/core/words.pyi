from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

FEATURE_COLUMNS: tuple[str, ...]

def plain(text: str) -> str: ...
def word_key(text: str) -> int: ...

class WordFeatures:
    def __init__(self, find_text_flags: Callable[[str, str], int]) -> None: ...
    def extract(
        self, orths: NDArray[np.uint64], strings: Any, tags: NDArray[np.uint64] | None = None
    ) -> NDArray[np.uint64]: ...
