"""`doc.ents`, from a span group."""

from collections.abc import Collection

from spacy.tokens import Doc, Span

from ..tasks.chunks.model import JOINS_LISTS
from .span_groups import read_bounds


def add_entities(doc: Doc, key: str) -> None:
    """Entities that are already there stay, and push out the spans that overlap them."""
    present, spans = doc.ents, read_bounds(doc.spans[key])
    taken = {i for entity in present for i in range(entity.start, entity.end)}
    added = [Span(doc, *span) for span in spans if taken.isdisjoint(range(*span[:2]))]
    doc.set_ents([*present, *added])


def has_phrases(doc: Doc, key: str, own_labels: Collection[str]) -> bool:
    """Whether a chunker with other labels wrote that group."""
    if key not in doc.spans or "scores" not in (group := doc.spans[key]).attrs:
        return False
    labels = {doc.vocab.strings[label] for _, _, label in read_bounds(group)}
    return not labels <= {*own_labels} or (JOINS_LISTS in group.attrs and "NP" not in own_labels)
