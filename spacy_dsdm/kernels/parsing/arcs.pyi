import numpy as np
from numpy.typing import NDArray

from ..encoder.forward import Linear

N_DISTANCES: int

class ArcHead:
    def __init__(
        self,
        ends: Linear,
        sides: NDArray[np.float32],
        labels: NDArray[np.float32],
        actions: NDArray[np.int32],
        weight: float,
    ) -> None: ...
    def score_labels(
        self, vectors: NDArray[np.uint8], bounds: NDArray[np.int32], heads: NDArray[np.int32]
    ) -> NDArray[np.float32]: ...
    def probabilities(self, vectors: NDArray[np.uint8]) -> NDArray[np.float32]: ...
