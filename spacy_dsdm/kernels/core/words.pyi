from typing import Any

import numpy as np
from numpy.typing import NDArray

VIEWS: tuple[str, ...]

def plain(text: str) -> str: ...
def word_key(text: str) -> int: ...
def describe(
    orths: NDArray[np.uint64], strings: Any, tags: NDArray[np.uint64] | None = None
) -> NDArray[np.uint64]: ...
