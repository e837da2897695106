"""What a task asks the engine for."""

from typing import Any, NamedTuple

from ..encoder.heads import ContextHead
from ..models.labels import Labels
from .layers import CONTEXT


class Need(NamedTuple):
    layer: str
    known: Labels | None = None
    """The values that the task can read. Any other is predicted afresh, for it alone."""
    weights: Any = None
    """To predict it with, in place of the bundled ones."""
    from_upstream: bool = False
    """Whether only an earlier component may give it."""
    is_optional: bool = False
    """Whether it is only read if it is there."""
    from_docs: bool = False
    """For spans: whether those that the Docs have will do."""
    is_written: bool = False
    """For spans: whether the Docs keep any that are supplied."""
    advice: str = ""
    """Another way out, for the error if it cannot be met."""


def context_needs(head: ContextHead | None) -> list[Need]:
    return [Need(CONTEXT, weights=head.encoder)] if head else []
