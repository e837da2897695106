"""The role labeller's default scorer, found by entry point."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from spacy.tokens import Doc
from spacy.training import Example

from .offsets import token_offsets


def score_roles(
    examples: Iterable[Example], *, spans_key: str, predicates: Sequence[str] = ("verb",), **_: Any
) -> dict[str, Any]:
    """By the CoNLL-2005 rules, over the kinds of predicate asked for."""
    from ...evaluation.roles import RoleScorer
    from ...tasks.roles.gold import kind_of, read_propositions

    def frames(doc: Doc, is_gold: bool) -> list[Any]:
        offsets = token_offsets(doc)
        return [
            frame.moved(offsets)._replace(end=offsets[frame.start + 1])
            for frame in (read_propositions(doc, spans_key) if spans_key in doc.spans else ())
            if not is_gold or kind_of(doc[frame.start]) in predicates
        ]

    scorer = RoleScorer()
    for example in examples:
        if spans_key in example.reference.spans:
            scorer.add(frames(example.reference, True), frames(example.predicted, False))
    scores = scorer.scores()
    return scores if scorer.predicates.gold else dict.fromkeys(scores)


def make_srl_scorer() -> Callable[..., dict[str, Any]]:
    return score_roles
