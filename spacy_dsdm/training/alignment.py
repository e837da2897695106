"""Lines gold annotation up with the words of the Docs that a task will learn on."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import ORTH, SENT_START
from spacy.tokens import Doc
from spacy.training import Example

from ..doc.arrays import distinct_vocabs, read_attributes
from ..engine.batch import EVERY_LAYER, STARTS, Batch, attributes_for
from ..engine.running import supply
from ..tasks.gold import GOLD_ATTRIBUTES, Gold
from ..tasks.layers import SPACES
from ..tasks.task import Task

NOT_A_START = np.uint64(2**64 - 1)


def align(
    task: Task[Any],
    predicted: Sequence[Doc],
    references: Sequence[Doc],
    gold_sentences: bool = False,
    skip_markup: bool = False,
) -> Gold:
    """gold_sentences: replace any that the predicted Docs have, and do not only fill their gaps."""
    gold = read_attributes(references, GOLD_ATTRIBUTES)
    tokens = read_attributes(predicted, attributes_for(EVERY_LAYER))
    first, last = _overlaps(predicted, references)
    if gold_sentences:
        tokens[:, STARTS] = 0
    starts = gold[first, GOLD_ATTRIBUTES.index(SENT_START)]
    starts[1:][(first[1:] == first[:-1]) & (starts[1:] == 1)] = NOT_A_START
    unset = (tokens[:, STARTS] == 0) & (first >= 0)
    tokens[unset, STARTS] = starts[unset]
    batch = Batch(predicted, (*EVERY_LAYER, SPACES), skip_markup, tokens)
    stores = [vocab.strings for vocab in distinct_vocabs(references)]
    edges = first[batch.positions], last[batch.positions]
    return Gold(batch, partial(supply, task, batch), references, stores, gold, *edges)


def _overlaps(
    predicted: Sequence[Doc], references: Sequence[Doc]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The first and last gold token that each token overlaps; -1 if there is none."""
    firsts, lasts = [], []
    offset = 0
    for doc, reference in zip(predicted, references, strict=True):
        if doc is reference or np.array_equal(doc.to_array(ORTH), reference.to_array(ORTH)):
            first = last = np.arange(offset, offset + len(doc))
        else:
            alignment = Example(doc, reference).alignment.x2y
            lengths = np.asarray(alignment.lengths)
            targets = np.append(np.asarray(alignment.data, np.intp) + offset, -1)
            ends = lengths.cumsum()
            first = np.where(lengths > 0, targets[ends - lengths], -1)
            last = np.where(lengths > 0, targets[ends - 1], -1)
        firsts.append(first)
        lasts.append(last)
        offset += len(reference)
    return np.concatenate(firsts), np.concatenate(lasts)
