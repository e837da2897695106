"""Tuning k, and sweeping the threshold, on development Docs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from ..components.chunker import DsdmChunker
from ..components.trainable import DecidingComponent
from ..errors import CorpusError, DsdmError
from ..models.interface import restore_model
from ..tasks.layers import CHUNKS_KEY
from ..tasks.registry import find_task
from .evaluate import evaluate

K_CANDIDATES = (0.0, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0, 3000.0)
THRESHOLDS = (0.01, 0.03, 0.1, 0.3, 1.0, 2.0, 4.0, 10.0, 30.0, 160.0)


def last_component(nlp: Language) -> DecidingComponent[Any]:
    """The last chunker or tagger: the components that have a threshold."""
    for _, pipe in reversed(nlp.pipeline):
        if isinstance(pipe, DecidingComponent):
            return pipe
    raise DsdmError("The pipeline has no spacy-dsdm chunker or tagger.")


def tune_k(
    nlp: Language,
    docs: Iterable[Doc],
    *,
    candidates: Sequence[float] = K_CANDIDATES,
    given: str = "words",
) -> dict[float, float]:
    """Set the unknown-word mass k to the candidate that scores best on development Docs.

    Returns each candidate's span F, or for a tagger its accuracy.
    """
    pipe, docs = last_component(nlp), list(docs)
    architecture = pipe.weights.architecture if pipe.weights else None
    if getattr(architecture, "smoothing", None) != "unknown" or not candidates:
        raise DsdmError(
            'Tuning k needs candidates, and a counted model trained with smoothing "unknown".'
        )
    key = f"spans_{pipe.spans_key}_f" if isinstance(pipe, DsdmChunker) else "tag_acc"
    scores = {}
    for k in candidates:
        _smooth(pipe, k)
        scores[k] = evaluate(nlp, docs, given=given)[key]
        if scores[k] is None:
            raise CorpusError("The development corpus has no labels.")
    _smooth(pipe, max(scores, key=scores.__getitem__))
    return scores


def _smooth(pipe: DecidingComponent[Any], k: float) -> None:
    weights = pipe.own_weights()
    model = weights.model
    model = restore_model(replace(model.architecture, k=k), model.spec, model.get_weights())
    pipe.weights = replace(weights, model=model)


def threshold_curve(
    nlp: Language,
    docs: Iterable[Doc],
    *,
    thresholds: Sequence[float] = THRESHOLDS,
    given: str = "words",
) -> list[dict[str, float]]:
    """A chunker's precision, recall and F at each threshold, by span and by token."""
    chunker, docs = last_component(nlp), list(docs)
    if not isinstance(chunker, DsdmChunker):
        raise DsdmError("The threshold curve is for a pipeline that ends with a chunker.")
    keys = {
        name: key.replace(CHUNKS_KEY, chunker.spans_key)
        for name, key in find_task("chunker").measures.keys.items()
    }
    original, curve = chunker.threshold, []
    try:
        for chunker.threshold in thresholds:
            scores = evaluate(nlp, docs, given=given)
            point = {name: scores[key] or 0.0 for name, key in keys.items()}
            curve.append({"threshold": chunker.threshold, **point})
    finally:
        chunker.threshold = original
    return curve
