from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..core.table import KeyIndex

WORD_FLAGS: dict[str, int]

def join(key: int, following: int) -> int: ...
def spelling_key(text: str) -> int: ...
def beginning_keys(text: str) -> list[int]: ...
def read_words(
    columns: NDArray[np.uint64],
    pos: NDArray[np.uint64],
    lemmas: NDArray[np.uint64],
    meanings: NDArray[np.uint8],
    particle_tag: int,
    string: Callable[[int], str],
) -> tuple[NDArray[np.uint64], NDArray[np.uint8]]: ...

class TargetFinder:
    index: KeyIndex
    def __init__(
        self,
        keys: NDArray[np.uint64],
        aliases: NDArray[np.int32],
        literal: NDArray[np.uint8],
        by_part: bool,
    ) -> None: ...
    def __call__(
        self,
        forms: NDArray[np.uint64],
        lemmas: NDArray[np.uint64],
        parts: NDArray[np.uint8],
        flags: NDArray[np.uint8],
        bounds: NDArray[np.int32],
        multiword: bool,
    ) -> NDArray[np.int32]: ...
