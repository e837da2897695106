from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .table import KeyIndex

def intern(strings: Any, ids: NDArray[np.uint64], names: Sequence[str]) -> None: ...
def intern_chosen(
    strings: Any, ids: NDArray[np.uint64], names: Any, chosen: NDArray[np.int32]
) -> NDArray[np.uint64]: ...
def locate(
    firsts: NDArray[np.int32],
    lasts: NDArray[np.int32],
    positions: NDArray[np.int32],
    kinds: NDArray[np.uint8] | None,
) -> NDArray[np.int32]: ...
def write_groups(
    docs: Sequence[Any],
    span_type: type,
    group_type: type,
    key: str,
    attrs: dict[str, Any],
    tokens: NDArray[np.uint64],
    traits: NDArray[np.uint64],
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
