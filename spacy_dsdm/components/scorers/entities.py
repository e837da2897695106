"""The entity recogniser's default scorer, found by entry point."""

from collections.abc import Callable, Iterable
from typing import Any

from spacy.scorer import get_ner_prf
from spacy.training import Example


def score_entities(examples: Iterable[Example], **_: Any) -> dict[str, Any]:
    """By exact span and label, as spaCy scores them."""
    return get_ner_prf(examples)


def make_ner_scorer() -> Callable[..., dict[str, Any]]:
    return score_entities
