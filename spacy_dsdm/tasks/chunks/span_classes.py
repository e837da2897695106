"""Spans as one class a word, in any of the schemes."""

import numpy as np
from numpy.typing import NDArray

from ...kernels.core.decode import read_spans
from ...models.sequences import UNKNOWN, Classes, Floats

# In a word's span number: it is in no span, or the corpus does not say.
OUTSIDE, UNLABELLED = -1, -2
BEGIN, INSIDE, END, SINGLE = range(4)


class SpanClasses:
    """Outside; then begin, inside, and in BIOES end and single, each for every span type.

    The kernel's span decoders expect that order. In IOB1 a span begins with inside, unless it
    touches one of its own type.
    """

    def __init__(self, types: tuple[str, ...], scheme: str = "bioes") -> None:
        self._n_types, self._scheme = len(types), scheme
        parts = "BIES" if scheme == "bioes" else "BI"
        self.names = ("O", *(f"{part}-{name}" for part in parts for name in types))
        meanings = [
            (kind, part in "IE", part in "BI") for part in parts for kind in range(len(types))
        ]
        self._meanings = np.array([(-1, False, False), *meanings], np.int32)

    def __len__(self) -> int:
        return len(self.names)

    def encode(self, spans: NDArray[np.intp], types: Classes, bounds: NDArray[np.int32]) -> Classes:
        """`spans` numbers each word's span, and `types` gives each word's span type.

        A span that runs over the end of a sequence is cut there.
        """
        is_edge = np.ones(len(spans) + 1, bool)
        is_edge[1:-1] = spans[1:] != spans[:-1]
        is_edge[bounds] = True
        begins, ends = is_edge[:-1], is_edge[1:]
        if self._scheme == "bioes":
            parts = np.where(begins, np.where(ends, SINGLE, BEGIN), np.where(ends, END, INSIDE))
        else:
            if self._scheme == "iob1":
                is_edge[1:-1] &= types[1:] == types[:-1]
                is_edge[bounds] = False
            parts = np.where(begins, BEGIN, INSIDE)
        classes = (1 + parts * self._n_types + types).astype(np.int32)
        classes[spans == OUTSIDE] = 0
        classes[spans == UNLABELLED] = UNKNOWN
        return classes

    def decode(
        self, classes: Classes, confidences: Floats, bounds: NDArray[np.int32]
    ) -> tuple[NDArray[np.int32], Floats]:
        """The spans, as rows of first words, last words and types, and their confidences."""
        return read_spans(classes, confidences, bounds, self._meanings)
