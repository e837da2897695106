"""The parser's default scorer, found by entry point."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

from spacy.tokens import Doc
from spacy.training import Example

from ...evaluation.metrics import Matches
from ...tasks.chunks.iob import Chunk
from .offsets import token_offsets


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
