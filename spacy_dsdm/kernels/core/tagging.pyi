from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .table import KeyIndex

READINGS: tuple[str, ...]

def mark_others(
    columns: NDArray[np.uint64],
    bounds: NDArray[np.int32],
    wanted: KeyIndex,
    source: int,
    target: int,
) -> None: ...
def mark_fronted(
    columns: NDArray[np.uint64],
    bounds: NDArray[np.int32],
    prepositions: KeyIndex,
    nominal: KeyIndex,
    finite: KeyIndex,
) -> None: ...

class Profiles:
    def __init__(
        self,
        words: KeyIndex,
        numbers: NDArray[np.int32],
        profiles: NDArray[np.uint64],
        readings: NDArray[np.uint8],
        verbs: KeyIndex,
        helpers: KeyIndex,
    ) -> None: ...
    def fill(self, columns: NDArray[np.uint64], bounds: NDArray[np.int32]) -> None: ...

class LemmaCache:
    def look_up(
        self, columns: NDArray[np.uint64], derive: Callable[[int, int], tuple[int, str]]
    ) -> tuple[NDArray[np.uint64], NDArray[np.uint64], list[str]]: ...

class FeatureRules:
    def __init__(
        self,
        entries: KeyIndex,
        any_word: int,
        traits: NDArray[np.int32],
        choices: NDArray[np.int32],
    ) -> None: ...
    def choose(
        self, columns: NDArray[np.uint64], bounds: NDArray[np.int32]
    ) -> NDArray[np.int32]: ...
