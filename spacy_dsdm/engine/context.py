"""The encoder's vectors, kept from one component to the next so that they are made once."""

import weakref
from typing import Any, NamedTuple

from ..encoder.model import Encoder
from ..models.sequences import COLUMN, Vectors
from .batch import Batch

# Besides the newest batch's. A vector takes 256 bytes.
MAX_WORDS, MAX_BATCHES = 1 << 16, 32


class Kept(NamedTuple):
    doc: weakref.ref[Any]
    source: tuple[str, bytes, bytes]
    """The encoder, words and sentences: another pipe may have edited the Docs since."""
    vectors: Vectors


# By the id of a batch's first Doc, oldest first.
_kept: dict[int, Kept] = {}


def give_vectors(layers: Batch, encoder: Encoder) -> None:
    if layers.encoder is encoder:
        return
    words, doc = layers.words, layers.docs[0]
    source = encoder.name, words.columns[:, COLUMN["orth"]].tobytes(), words.bounds.tobytes()
    kept = _kept.get(key := id(doc))
    if kept is None or kept.source != source:
        _make_room()
        forget = weakref.ref(doc, lambda _, kept=_kept: kept.pop(key, None))  # type: ignore[misc]
        kept = _kept[key] = Kept(forget, source, encoder.encode(words))
    words.vectors, layers.encoder = kept.vectors, encoder


def _make_room() -> None:
    n_words = 0
    for age, (key, kept) in enumerate(reversed(_kept.copy().items())):
        n_words += len(kept.vectors)
        if n_words > MAX_WORDS or age >= MAX_BATCHES:
            _kept.pop(key, None)
