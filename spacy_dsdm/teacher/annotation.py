"""Every layer of some sentences, as arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..models.sequences import Classes, Floats, Hashes
from ..roles.arguments import Arguments, Predicates
from ..roles.model import Frames

Columns = TypeVar("Columns", bound=tuple[Any, ...])


class WordLayers(NamedTuple):
    tags: Hashes
    pos: Hashes
    lemmas: Hashes
    heads: Classes
    labels: Classes
    """A place among the relations, from 1. A root has 0."""


class Spans(NamedTuple):
    firsts: Classes
    lasts: Classes
    labels: Classes
    """A chunk's type, or a sense."""
    confidences: Floats


class Annotation(NamedTuple):
    words: WordLayers
    lemmas: list[str]
    """The strings that the words' lemmas refer to."""
    chunks: Spans
    senses: Spans
    frames: Frames


def join(parts: Sequence[Annotation]) -> Annotation:
    """One annotation of all the parts' sentences, in order."""
    words = np.cumsum([0, *(len(part.words.tags) for part in parts[:-1])]).tolist()
    frames = [part.frames for part in parts]
    predicates = np.cumsum([0, *(len(one.confidences) for one in frames[:-1])]).tolist()
    return Annotation(
        _join([part.words for part in parts], heads=words),
        list({lemma for part in parts for lemma in part.lemmas}),
        _join([part.chunks for part in parts], firsts=words, lasts=words),
        _join([part.senses for part in parts], firsts=words, lasts=words),
        Frames(
            _join([one.predicates for one in frames], words=words, ends=words),
            np.concatenate([one.confidences for one in frames]),
            [roleset for one in frames for roleset in one.rolesets],
            _join([one.arguments for one in frames], frames=predicates, starts=words, ends=words),
        ),
    )


def _join(parts: Sequence[Columns], **offsets: list[int]) -> Columns:
    """The named columns count words or predicates, and so move by each part's offset."""
    kind: Any = type(parts[0])
    return kind._make(
        np.concatenate(list(map(np.add, columns, offsets[name])))
        if name in offsets
        else np.concatenate(columns)
        for name, columns in zip(kind._fields, zip(*parts, strict=True), strict=True)
    )


def nothing() -> Annotation:
    numbers, ids, scores = np.empty(0, np.int32), np.empty(0, np.uint64), np.empty(0, np.float32)
    spans = Spans(numbers, numbers, numbers, scores)
    arguments = Arguments(np.empty(0, np.intp), numbers, numbers, numbers, scores)
    frames = Frames(Predicates(numbers, numbers, ids), scores, [], arguments)
    return Annotation(WordLayers(ids, ids, ids, numbers, numbers), [], spans, spans, frames)
