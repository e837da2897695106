"""The teacher's default scorer, found by entry point."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from spacy.training import Example

from ...tasks.layers import CHUNKS_KEY, ROLES_KEY, SENSES_KEY
from .chunks import score_chunks
from .entities import score_entities
from .parses import score_parses
from .roles import score_roles
from .senses import score_senses
from .tags import score_tags


def score_layers(
    examples: Iterable[Example],
    *,
    predicates: Sequence[str] = ("verb",),
    ents: bool = False,
    **_: Any,
) -> dict[str, Any]:
    """What the five components' scorers give together."""
    examples = list(examples)
    return {
        **(score_entities(examples) if ents else {}),
        **score_tags(examples),
        **score_parses(examples),
        **score_chunks(examples, spans_key=CHUNKS_KEY),
        **score_senses(examples, spans_key=SENSES_KEY),
        **score_roles(examples, spans_key=ROLES_KEY, predicates=predicates),
    }


def make_teacher_scorer() -> Callable[..., dict[str, Any]]:
    return score_layers
