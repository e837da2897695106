"""Spans as one class a word, in the order that the kernel's decoders expect."""

import numpy as np
from numpy.typing import NDArray

from ..kernels.decode import read_spans
from ..models.sequences import UNKNOWN, Classes, Floats

# In a word's span number: it is in no span, or the corpus does not say.
OUTSIDE, UNLABELLED = -1, -2
BEGIN, INSIDE, END, SINGLE = range(4)


class SpanClasses:
    """Outside, then begin, inside, end and single, each for every span type."""

    def __init__(self, n_types: int) -> None:
        self._n_types = n_types
        self._meanings = np.array(
            [(-1, False, False)]
            + [
                (kind, part in (INSIDE, END), part in (BEGIN, INSIDE))
                for part in (BEGIN, INSIDE, END, SINGLE)
                for kind in range(n_types)
            ],
            np.int32,
        )

    def __len__(self) -> int:
        return len(self._meanings)

    def encode(self, spans: NDArray[np.intp], types: Classes, bounds: NDArray[np.int32]) -> Classes:
        """`spans` numbers each word's span, and `types` gives each word's span type.

        A span that runs over the end of a sequence is cut there.
        """
        is_edge = np.ones(len(spans) + 1, bool)
        is_edge[1:-1] = spans[1:] != spans[:-1]
        is_edge[bounds] = True
        begins, ends = is_edge[:-1], is_edge[1:]
        parts = np.where(begins, np.where(ends, SINGLE, BEGIN), np.where(ends, END, INSIDE))
        classes = (1 + parts * self._n_types + types).astype(np.int32)
        classes[spans == OUTSIDE] = 0
        classes[spans == UNLABELLED] = UNKNOWN
        return classes

    def decode(
        self, classes: Classes, confidences: Floats, bounds: NDArray[np.int32]
    ) -> tuple[NDArray[np.int32], Floats]:
        """The spans, as rows of first words, last words and types, and their confidences."""
        return read_spans(classes, confidences, bounds, self._meanings)
