"""What a model reads: sequences of items, each seen in several ways."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels.core.decode import gather
from ..kernels.core.words import FEATURE_COLUMNS

Classes = NDArray[np.int32]
Hashes = NDArray[np.uint64]
Floats = NDArray[np.float32]
Vectors = NDArray[np.uint8]

COLUMN = {name: column for column, name in enumerate(FEATURE_COLUMNS)}
# The gold class of an item that the corpus does not label.
UNKNOWN = -1


def any_class_but(barred: int) -> int:
    """A gold class that says only so much. To most models it is as good as UNKNOWN."""
    return -2 - barred


@dataclass(slots=True)
class Sequences:
    columns: Hashes
    """Shape (items, columns). COLUMN says which column stands where."""
    bounds: NDArray[np.int32]
    """Sequence s holds the items from bounds[s] up to bounds[s + 1]."""
    lexeme: Callable[[int], Any]
    """spaCy's entry for a word, by its `orth` column."""
    vectors: Vectors | None = None
    """The encoder's, for each item."""
    offsets: Floats | None = None
    """Shape (items, classes): scores to which a fitted model adds its own."""

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def blocks(self, size: int) -> Iterator[tuple[slice, "Sequences"]]:
        """Runs of whole sequences with about `size` items, and the items that each covers."""
        first = 0
        while first < len(self):
            begin = int(self.bounds[first])
            last = min(len(self), int(self.bounds.searchsorted(begin + size)))
            items = slice(begin, int(self.bounds[last]))
            bounds = self.bounds[first : last + 1] - begin
            yield items, self._with(lambda rows, own=items: rows[own], bounds)
            first = last

    def select(self, chosen: NDArray[np.intp]) -> tuple[NDArray[np.intp], "Sequences"]:
        """The chosen sequences in the order given, and where their items came from."""
        items, bounds = gather_runs(self.bounds, chosen)
        return items.astype(np.intp), self._with(lambda rows: rows.take(items, 0), bounds)

    def keeping(self, items: NDArray[np.intp]) -> "Sequences":
        """The same sequences with only these items, which are in order."""
        bounds = items.searchsorted(self.bounds).astype(np.int32)
        return self._with(lambda rows: rows.take(items, 0), bounds)

    def with_offsets(self, offsets: Floats) -> "Sequences":
        return Sequences(self.columns, self.bounds, self.lexeme, None, offsets)

    def _with(self, choose: Callable[..., Any], bounds: Classes) -> "Sequences":
        rest = (None if rows is None else choose(rows) for rows in (self.vectors, self.offsets))
        return Sequences(choose(self.columns), bounds, self.lexeme, *rest)


def gather_runs(bounds: Classes, chosen: NDArray[Any]) -> tuple[Classes, Classes]:
    """The items of the chosen runs in one array, and the runs' bounds in it."""
    return gather(bounds.astype(np.int32, copy=False), chosen.astype(np.int32, copy=False))


def is_full(values: NDArray[Any]) -> bool:
    """As `values.all()`, at a quarter of its cost for a short sentence."""
    return bool(np.count_nonzero(values) == values.size)


def sizes_of(bounds: NDArray[Any]) -> NDArray[Any]:
    """As `np.diff`, at a fifth of its cost for a short sentence."""
    return bounds[1:] - bounds[:-1]
