"""A very long sentence is parsed in pieces, which are then joined into one tree."""

from collections.abc import Sequence

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS

from ...models.sequences import Classes, Hashes
from .trees import sentence_numbers

# Each of the parser's steps copies the words read so far, and the teacher scores every pair.
MAX_PIECE = 200


def cut_into_pieces(bounds: Classes) -> Classes:
    """The same bounds, and more that divide long sentences evenly."""
    if bounds[-1] <= MAX_PIECE:
        return bounds
    lengths = np.diff(bounds)
    cuts = [
        np.linspace(bounds[i], bounds[i + 1], -(-lengths[i] // MAX_PIECE) + 1).astype(np.int32)
        for i in np.flatnonzero(lengths > MAX_PIECE)
    ]
    return np.unique(np.concatenate([bounds, *cuts])) if cuts else bounds


def join_pieces(
    heads: Classes, labels: Classes, pos: Hashes, bounds: Classes, names: Sequence[str]
) -> None:
    """Hang each sentence's later pieces from its first. Labels are places in `names`."""
    roots = np.flatnonzero(heads == np.arange(len(heads)))
    sentences = sentence_numbers(bounds)[roots]
    heads[roots] = roots[sentences.searchsorted(sentences)]
    later = roots[heads[roots] != roots]
    if loose := [name for name in ("parataxis", "dep") if name in names]:
        labels[later] = names.index(loose[0])
    if "punct" in names:
        labels[later[pos[later] == POS_IDS["PUNCT"]]] = names.index("punct")
