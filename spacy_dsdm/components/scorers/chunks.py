"""The chunker's default scorer, found by entry point."""

from collections.abc import Callable, Iterable
from typing import Any

from spacy.scorer import get_ner_prf
from spacy.tokens import Doc
from spacy.training import Example

from ...doc.span_groups import read_bounds
from ...evaluation.metrics import SpanScorer
from ...tasks.chunks.iob import Chunk
from .offsets import token_offsets


def _chunks(doc: Doc, key: str, offsets: list[int]) -> set[Chunk]:
    bounds = read_bounds(doc.spans[key]) if key in doc.spans else ()
    return {Chunk(offsets[a], offsets[b], doc.vocab.strings[label]) for a, b, label in bounds}


def _word_starts(offsets: list[int]) -> list[int]:
    return sorted(set(offsets))[:-1]


def score_chunks(
    examples: Iterable[Example],
    *,
    spans_key: str,
    annotate_ents: bool = False,
    only: set[str] | None = None,
    **_: Any,
) -> dict[str, Any]:
    """Scores by exact span and by token. A Doc without the gold key is not scored."""
    examples, scorer = list(examples), SpanScorer()
    for example in examples:
        if spans_key in example.reference.spans:
            offsets = token_offsets(example.reference)
            gold = _chunks(example.reference, spans_key, offsets)
            predicted = _chunks(example.predicted, spans_key, token_offsets(example.predicted))
            if only:
                predicted = {chunk for chunk in predicted if chunk.label in only}
            scorer.add(gold, predicted, _word_starts(offsets))
    scores = scorer.scores(f"spans_{spans_key}")
    if not (scorer.typed.gold or scorer.typed.predicted):
        scores = dict.fromkeys(scores)
    return scores | get_ner_prf(examples) if annotate_ents else scores


def make_chunker_scorer() -> Callable[..., dict[str, Any]]:
    return score_chunks
