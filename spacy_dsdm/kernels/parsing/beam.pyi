import numpy as np
from numpy.typing import NDArray

from ..core.table import Table
from .arcs import ArcHead
from .rewriting import Rewriter
from .state_features import StateFeatures

MAX_WIDTH: int
MAX_ACTIONS: int
FIRST_ARC: int
ROOT_ACTION: int

def parse(
    table: Table,
    features: StateFeatures,
    rewriter: Rewriter | None,
    columns: NDArray[np.uint64],
    bounds: NDArray[np.int32],
    width: int,
    beam_threshold: float = 0,
    head: ArcHead | None = None,
    vectors: NDArray[np.uint8] | None = None,
    label_scores: NDArray[np.float32] | None = None,
) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
def parse_n_best(
    table: Table,
    features: StateFeatures,
    rewriter: Rewriter | None,
    columns: NDArray[np.uint64],
    bounds: NDArray[np.int32],
    width: int,
    n_best: int,
    beam_threshold: float = 0,
    head: ArcHead | None = None,
    vectors: NDArray[np.uint8] | None = None,
    label_scores: NDArray[np.float32] | None = None,
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]: ...
