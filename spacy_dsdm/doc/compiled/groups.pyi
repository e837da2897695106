from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.core.table import KeyIndex

def write_groups(
    docs: Sequence[Any],
    span_type: type,
    group_type: type,
    key: str,
    attrs: dict[str, Any],
    tokens: NDArray[np.uint64],
    flags: NDArray[np.uint64],
    doc_bounds: NDArray[np.int32],
    edges: NDArray[np.int32],
    scores: NDArray[np.float32],
    labels: NDArray[np.uint64],
    kb_ids: NDArray[np.uint64] | None = None,
    ids: NDArray[np.uint64] | None = None,
) -> None: ...
def plain_phrases(
    rows: bytes, tokens: NDArray[np.uint64], checksum: object, label: int, conjunctions: KeyIndex
) -> list[tuple[int, int, int]] | None: ...
