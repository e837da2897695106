import numpy as np
from numpy.typing import NDArray

RELATIONS: tuple[str, ...]
WORD_KINDS: tuple[str, ...]

class Clauses:
    def __init__(
        self,
        heads: NDArray[np.int32],
        relations: NDArray[np.int32],
        kinds: NDArray[np.int32],
        bounds: NDArray[np.int32],
    ) -> None: ...
    @property
    def heads(self) -> NDArray[np.int32]: ...
    @property
    def relations(self) -> NDArray[np.int32]: ...
