"""The components' default scorers, found by entry point."""

from collections.abc import Callable, Iterable
from itertools import accumulate, pairwise
from typing import Any

from spacy.scorer import Scorer, get_ner_prf
from spacy.tokens import Doc
from spacy.training import Example

from ..chunks.schemes import Chunk
from ..evaluation.metrics import Contingency, Matches, SpanScorer
from .span_groups import read_bounds


def token_offsets(doc: Doc) -> list[int]:
    """Where each token starts, in characters other than white space: the same in any tokenizing."""
    return [0, *accumulate(len("".join(token.lower_.split())) for token in doc)]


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


def score_tags(examples: Iterable[Example], **_: Any) -> dict[str, Any]:
    examples, table = list(examples), Contingency()
    for example in examples:
        offsets, gold_offsets = token_offsets(example.predicted), token_offsets(example.reference)
        found = {(offsets[t.i], offsets[t.i + 1]): t.tag_ for t in example.predicted}
        gold = [token for token in example.reference if token.tag and not token.is_space]
        places = ((gold_offsets[token.i], gold_offsets[token.i + 1]) for token in gold)
        table.add((token.tag_ for token in gold), (found.get(place, "") for place in places))
    scores = table.scores("tag") | {"tag_per_type": table.matches("").scores("tag")["tag_per_type"]}
    # These are spaCy's own measures, which also charge for tokens that are split differently.
    for attribute in ("tag", "pos", "lemma"):
        scores |= Scorer.score_token_attr(examples, attribute)
    return scores


def _arcs(doc: Doc) -> dict[tuple[int, int], tuple[tuple[int, int], str]]:
    """Each parsed word's place, with its head's place and its label."""
    places = list(pairwise(token_offsets(doc)))
    words = (token for token in doc if token.dep and not token.is_space)
    return {places[token.i]: (places[token.head.i], token.dep_) for token in words}


def score_parses(examples: Iterable[Example], **_: Any) -> dict[str, Any]:
    """Attachment with punctuation counted, and labels with their subtypes."""
    unlabelled, labelled = Matches(), Matches()
    for example in examples:
        if gold := _arcs(example.reference):
            found = _arcs(example.predicted)
            if not example.reference.has_annotation("DEP", require_complete=True):
                found = {place: arc for place, arc in found.items() if place in gold}
            both = [[(word, *arc) for word, arc in arcs.items()] for arcs in (gold, found)]
            labelled.add_spans(*({Chunk(*arc) for arc in arcs} for arcs in both))  # type: ignore[arg-type]
            unlabelled.add_spans(*({Chunk(*arc[:2], "") for arc in arcs} for arcs in both))  # type: ignore[arg-type]
    if not labelled.gold:
        return dict.fromkeys(("dep_uas", "dep_las", "dep_las_per_type"))
    scores = labelled.scores("dep")
    return {
        "dep_uas": unlabelled.overall("dep")["dep_f"],
        "dep_las": scores["dep_f"],
        "dep_las_per_type": scores["dep_per_type"],
    }


def make_parser_scorer() -> Callable[..., dict[str, Any]]:
    return score_parses


def make_chunker_scorer() -> Callable[..., dict[str, Any]]:
    return score_chunks


def make_tagger_scorer() -> Callable[..., dict[str, Any]]:
    return score_tags
