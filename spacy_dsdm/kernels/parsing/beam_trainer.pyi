import numpy as np
from numpy.typing import NDArray

from ..core.trainer import GrowingTable
from .arcs import ArcHead
from .state_features import StateFeatures

class BeamPerceptron(GrowingTable):
    def __init__(
        self,
        keys: NDArray[np.uint64],
        weights: NDArray[np.float32],
        *,
        width: int,
        early: bool,
        margin: float,
        beam_threshold: float = 0,
        seed: int,
        max_rows: int,
    ) -> None: ...
    def learn(
        self,
        features: StateFeatures,
        columns: NDArray[np.uint64],
        bounds: NDArray[np.int32],
        heads: NDArray[np.int32],
        actions: NDArray[np.int32],
        dropout: float,
        head: ArcHead | None = None,
        vectors: NDArray[np.uint8] | None = None,
    ) -> int: ...
