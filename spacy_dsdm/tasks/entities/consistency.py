"""A name keeps one label through a text, unless the evidence at one place is strong."""

from collections import Counter, defaultdict

import numpy as np

from ...kernels.core.words import word_key
from ...models.explain import require_fitted
from ...models.sequences import COLUMN, Classes, Floats, Sequences
from .model import Recogniser

# A mention keeps its own label if that leads the name's usual one by more than this, in nats.
STRONG_EVIDENCE = 4.5
# These are no names: "March 3" may be a date at one place and a number at another.
VALUES = ("CARDINAL", "DATE", "MONEY", "ORDINAL", "PERCENT", "QUANTITY", "TIME")
# Which word of a longer name may stand for it. A full name says more than a short one does.
SHORT_FORMS, FULL_NAME_VOTES = {"PERSON": (0, -1), "ORG": (0,)}, 2
EDGES = frozenset(map(word_key, ("the", "'s", "'")))


def agree_on_names(
    weights: Recogniser, words: Sequences, text_bounds: Classes, spans: Classes, confidences: Floats
) -> None:
    """Relabels in place. `spans` has rows of first words, last words and types."""
    labels = weights.labels
    names = [
        row
        for row in zip(range(len(confidences)), *spans.tolist(), strict=True)
        if labels[row[3]] not in VALUES
    ]
    if len({row[3] for row in names}) < 2:
        return
    texts = text_bounds.searchsorted(spans[0], "right").tolist()
    keys, shares = words.columns[:, COLUMN["word"]], confidences.tolist()
    votes: dict[tuple[int, ...], Counter[int]] = defaultdict(Counter)
    mentions = []
    for number, first, last, kind in names:
        own = [key for key in keys[first : last + 1].tolist() if key not in EDGES]
        mentions.append(name := (texts[number], *own))
        votes[name][kind] += shares[number]
        for place in SHORT_FORMS.get(labels[kind], ()) if len(own) > 1 else ():
            votes[texts[number], own[place]][kind] += FULL_NAME_VOTES * shares[number]
    for (number, first, last, kind), name in zip(names, mentions, strict=True):
        tally = votes[name]
        usual = max(tally, key=tally.__getitem__)
        if usual != kind and _lead(weights, words, first, last, kind, usual) < STRONG_EVIDENCE:
            spans[2, number] = usual
            confidences[number] = tally[usual] / max(1, tally.total())


def _lead(
    weights: Recogniser, words: Sequences, first: int, last: int, own: int, other: int
) -> float:
    """Of one type over another, for that span."""
    items = np.arange(first, last + 1, dtype=np.int32)
    scores = require_fitted(weights.model).score_chosen(words, items)
    inside, bounds = np.zeros(len(items), np.intp), np.array([0, len(items)], np.int32)
    totals = [
        scores[
            items - first, weights.classes.encode(inside, np.full_like(items, kind), bounds)
        ].sum()
        for kind in (own, other)
    ]
    return float(totals[0] - totals[1])
