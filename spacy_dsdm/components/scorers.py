"""The components' default scorers, found by entry point."""

from collections.abc import Callable, Iterable
from typing import Any

from spacy.scorer import Scorer, get_ner_prf
from spacy.training import Example


def score_chunks(
    examples: Iterable[Example], *, spans_key: str, annotate_ents: bool = False, **_: Any
) -> dict[str, Any]:
    """Exact-span precision, recall and F. A Doc without the gold key is not scored."""
    examples = list(examples)
    scores = Scorer.score_spans(
        examples,
        f"spans_{spans_key}",
        getter=lambda doc, _: doc.spans.get(spans_key, []),
        has_annotation=lambda doc: spans_key in doc.spans,
        allow_overlap=True,
    )
    return scores | get_ner_prf(examples) if annotate_ents else scores


def score_tags(examples: Iterable[Example], **_: Any) -> dict[str, Any]:
    examples = list(examples)
    scores: dict[str, Any] = {}
    for attribute in ("tag", "pos", "lemma"):
        scores |= Scorer.score_token_attr(examples, attribute)
    return scores


def make_chunker_scorer() -> Callable[..., dict[str, Any]]:
    return score_chunks


def make_tagger_scorer() -> Callable[..., dict[str, Any]]:
    return score_tags
