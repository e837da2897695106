"""Why a chunker prefers a sentence's best labelling with a chunk to its best without it."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...encoder.heads import CONTEXT_EVIDENCE
from ...errors import DsdmError
from ...explanations import Evidence, Explanation
from ...kernels.core.words import plain
from ...models.explain import lead, require_fitted, weigh
from ...models.sequences import COLUMN, Classes, Sequences
from ..layers import Layers
from .iob import Chunk
from .model import Chunker
from .span_classes import OUTSIDE

FORBIDDEN = 1e4
STEPS = 2**12
PLACES = {-1: "the previous word", 0: "this word", 1: "the next word"}
CASINGS = ("mixed case", "lower case", "capitals", "title case")
VERBS = (
    "no other finite verb",
    "a finite verb earlier",
    "a finite verb later",
    "finite verbs on both sides",
)


def explain_chunk(chunker: Chunker, layers: Layers, chunk: Chunk, text: str) -> Explanation:
    """`chunk` counts the layers' words, and `text` spells it."""
    sentences = layers.words.bounds[:-1].searchsorted([chunk.start], "right") - 1
    own, words = layers.words.select(sentences[: chunk.end - chunk.start])
    if chunk.label not in chunker.labels or chunk.end - 1 not in own:
        raise DsdmError(f"This model could not have made {text!r} a {chunk.label} chunk.")
    chunk, string = Chunk(chunk.start - own[0], chunk.end - own[0], chunk.label), layers.string
    model = require_fitted(chunker.model)
    words = chunker.visible(words)[0]
    lattice, items = model.lattice(words), np.arange(len(words.columns))
    inside = items[chunk.start : chunk.end]
    numbers = np.full(len(items), OUTSIDE, np.intp)
    numbers[inside] = 0
    types = np.full(len(items), chunker.labels.index(chunk.label), np.int32)
    wanted = chunker.classes.encode(numbers, types, words.bounds)

    def best_with(changed: NDArray[np.intp], amount: float) -> Classes:
        scores = lattice.scores.copy()
        scores[changed, wanted[changed]] += amount
        return lattice.best(scores)

    chosen = best_with(inside, FORBIDDEN)
    rivals = [best_with(inside[i : i + 1], -FORBIDDEN) for i in range(len(inside))]
    rival = max(rivals, key=lambda classes: lattice.scores[items, classes].sum())
    texts = [string(orth) for orth in words.columns[:, COLUMN["orth"]].tolist()]
    differing = np.flatnonzero(chosen != rival).tolist()
    evidence = [
        Evidence(f'at "{texts[item]}": {feature}', weight)
        for item in differing
        for feature, weight in weigh(
            model,
            words,
            item,
            chosen[item],
            rival[item],
            partial(_describe, words, texts, string, item),
        )
    ]
    shown = range(min(differing[0], chunk.start), max(differing[-1] + 1, chunk.end))
    choice, runner_up = (
        _bracket(chunker, words, texts, classes, shown) for classes in (chosen, rival)
    )
    rows = model.score(Sequences(words.columns, words.bounds, words.lexeme))
    difference = lead(model, rows[items, chosen], rows[items, rival])
    if words.offsets is not None:
        # In whole steps, so that the evidence adds up exactly.
        context = (
            (words.offsets[items, chosen] - words.offsets[items, rival]).sum() * STEPS // 1 / STEPS
        )
        evidence.append(Evidence(CONTEXT_EVIDENCE, float(context)))
        difference += float(context)
    return Explanation.of(text, choice, runner_up, difference, evidence)


def _bracket(
    chunker: Chunker, words: Sequences, texts: list[str], classes: Classes, shown: range
) -> str:
    """The words at issue, and the rest of any chunk that they are in."""
    spans = chunker.classes.decode(classes, np.ones(len(classes), np.float32), words.bounds)[0]
    pieces, begin, end = list(texts), shown.start, shown.stop
    for first, last, label in spans.T.tolist():
        if first < shown.stop and last >= shown.start:
            pieces[first] = f"[{chunker.labels[label]} {pieces[first]}"
            pieces[last] += "]"
            begin, end = min(begin, first), max(end, last + 1)
    return " ".join(pieces[begin:end])


def _describe(
    words: Sequences,
    texts: list[str],
    string: Callable[[int], str],
    item: int,
    column: str,
    offset: int,
) -> str:
    place = PLACES.get(offset, f"the word {abs(offset)} {'before' if offset < 0 else 'after'}")
    if not 0 <= item + offset < len(texts):
        return f"{place} is outside the sentence"
    text, value = (
        plain(texts[item + offset]),
        int(words.columns[item + offset, COLUMN.get(column, 0)]),
    )
    if column.startswith("suffix"):
        return f'{place} ends with "{text.lower()[-int(column[-1]) :]}"'
    if column.startswith("prefix"):
        return f'{place} begins with "{text.lower()[: int(column[-1])]}"'
    descriptions: dict[str, Callable[[], str]] = {
        "word": lambda: f'{place} is "{text.lower()}"',
        "orth": lambda: f'{place} is written "{text}"',
        "tail": lambda: f'{place}\'s last part is "{text.lower().rstrip("-").rpartition("-")[2]}"',
        "tag": lambda: f"{place} is tagged {string(value)}",
        "casing": lambda: f"the sentence is in {CASINGS[value]}",
        "guess": lambda: f'the context\'s guess for {place}, "{text}"',
        "guessed_type": lambda: f'the type that the context gives {place}, "{text}"',
        "joint": lambda: f"{place} is {'a' if value else 'no'} joining hyphen",
        "verbs": lambda: (
            f"the sentence has {VERBS[value % 4]}, and {'a' if value > 3 else 'no'} stop"
        ),
    }
    return descriptions.get(column, lambda: f'{place} has the {column} of "{text}"')()
