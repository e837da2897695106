"""The tagger's default scorer, found by entry point."""

from collections.abc import Callable, Iterable
from typing import Any

from spacy.scorer import Scorer
from spacy.training import Example

from ...evaluation.metrics import Contingency
from .offsets import token_offsets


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


def make_tagger_scorer() -> Callable[..., dict[str, Any]]:
    return score_tags
