"""Runs a task on some Docs, after supplying what it needs and they lack."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple, TypeVar

import numpy as np
from spacy.tokens import Doc

from ..doc.arrays import read_attributes
from ..errors import NotTrainedError
from ..kernels.core.tokens import find_gaps
from ..tasks.layers import CONTEXT, DATES, LEMMAS, POS, TAGS, TREE
from ..tasks.need import Need
from ..tasks.registry import supplier
from ..tasks.task import Task
from .batch import ATTRIBUTE_OF, EVERY_LAYER, Batch, attributes_for
from .context import give_vectors
from .given_spans import has_spans, read_date, read_spans

W = TypeVar("W")
IN_WORDS = {TAGS: "tags", POS: "parts of speech", LEMMAS: "lemmas", TREE: "a parse"}


class Group(NamedTuple):
    """Docs that lack the same layers. So a Doc's result never depends on its company."""

    places: Sequence[int]
    batch: Batch


def annotate(task: Task[W], weights: W, docs: Sequence[Doc]) -> list[Group]:
    """The Docs' layers with the task's, for `writer.write`. The Docs stay as they are."""
    needs = task.needs(weights)
    groups = list(_read(task, weights, needs, docs))
    for _, batch in groups:
        if task.has_work(batch):
            supply(task, batch, needs)
            task.predict(weights, batch)
    return groups


def inputs(task: Task[W], weights: W, doc: Doc) -> Batch:
    """The layers that the task would read."""
    needs = task.needs(weights)
    ((_, batch),) = _read(task, weights, needs, [doc])
    supply(task, batch, needs)
    return batch


def supply(asker: Task[Any], layers: Batch, needs: Sequence[Need]) -> None:
    """Raises NotTrainedError, which names the missing component, if a need cannot be met."""
    for need in needs:
        if need.layer == CONTEXT:
            give_vectors(layers, need.weights)
            continue
        if need.layer == DATES:
            layers.dates = list(map(read_date, layers.docs))
            continue
        if (
            need.from_docs
            and need.layer not in layers.spans
            and all(has_spans(doc, need.layer) for doc in layers.docs)
        ):
            layers.spans[need.layer] = read_spans(layers, need.layer)
        is_met = (
            need.known.index.has_all(layers[need.layer]) if need.known else layers.has(need.layer)
        )
        if is_met or need.is_optional:
            continue
        task = supplier(need.layer, asker.lang, getattr(asker, "context", False))
        if need.from_upstream or not (need.weights or task.has_bundled):
            raise _unmet(asker, need, task)
        weights = need.weights or task.bundled()
        supply(asker, layers, task.needs(weights))
        task.supply(weights, layers, need)
        if need.is_written:
            layers.supplied.append(need.layer)


def _read(task: Task[W], weights: W, needs: Sequence[Need], docs: Sequence[Doc]) -> Iterator[Group]:
    layers, skip_markup = (
        _reach(task.gives, *(need.layer for need in needs)),
        task.skips_markup(weights),
    )
    attributes = attributes_for(layers)
    tokens = read_attributes(docs, attributes)
    if len(docs) > 1:
        bounds = np.array([0, *accumulate(map(len, docs))], np.int32)
        gaps, in_some, in_all = find_gaps(tokens, bounds)
        bits = sum(1 << i for i, name in enumerate(attributes) if name in ATTRIBUTE_OF.values())
        are_unlike, lacks = (in_some ^ in_all) & bits, gaps & bits
        for layer in (need.layer for need in needs if need.from_docs):
            has_own = [has_spans(doc, layer) for doc in docs]
            are_unlike, lacks = are_unlike or any(has_own) != all(has_own), 2 * lacks + has_own
        if are_unlike:
            for lacking in np.unique(lacks):
                places = np.flatnonzero(lacks == lacking).tolist()
                yield Group(places, Batch([docs[i] for i in places], layers, skip_markup))
            return
    yield Group(range(len(docs)), Batch(docs, layers, skip_markup, tokens))


@cache
def _reach(gives: tuple[str, ...], *needed: str) -> tuple[str, ...]:
    """The layers to read. Whatever supplies spans may read any."""
    return (*gives, *needed, *(() if {CONTEXT, *ATTRIBUTE_OF} >= {*needed} else EVERY_LAYER))


def _unmet(asker: Task[Any], need: Need, task: Task[Any]) -> NotTrainedError:
    what = IN_WORDS.get(need.layer, need.layer)
    why = "takes them from upstream" if need.from_upstream else f"has no weights for {task.lang!r}"
    return NotTrainedError(
        f"{asker.component!r} needs {what}, which a Doc lacks, and {why}. Put a {task.name} before "
        f"it, such as a trained {task.component}, and in training list that in "
        f"`annotating_components`.{need.advice and f' Or {need.advice}.'}"
    )
