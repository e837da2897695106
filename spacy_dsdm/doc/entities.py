"""`doc.ents`, from a task's spans."""

from collections.abc import Collection, Sequence

from spacy.tokens import Doc, Span

from ..kernels.core.tokens import mark_entities
from ..models.sequences import Classes, Hashes
from ..tasks.chunks.model import JOINS_LISTS
from ..tasks.layers import ENTITIES_KEY
from .arrays import read_attributes
from .span_groups import find_group, read_bounds

ATTRIBUTES = ["ENT_IOB", "ENT_TYPE"]


def add_entities(
    docs: Sequence[Doc], offsets: Sequence[int], edges: Classes, labels: Hashes
) -> None:
    """Entities that are already there stay, and push out the spans that overlap them.

    edges: rows of starts and ends, among the tokens of all the Docs, which begin at `offsets`.
    """
    rows = read_attributes(docs, ATTRIBUTES)
    mark_entities(rows, edges, labels)
    for doc, begin, end in zip(docs, offsets, offsets[1:], strict=False):
        doc.from_array(ATTRIBUTES, rows[begin:end])


def has_phrases(doc: Doc, key: str, own_labels: Collection[str]) -> bool:
    """Whether a chunker with other labels wrote that group."""
    if key not in doc.spans or "scores" not in (group := doc.spans[key]).attrs:
        return False
    labels = {doc.vocab.strings[label] for _, _, label in read_bounds(group)}
    return not labels <= {*own_labels} or (JOINS_LISTS in group.attrs and "NP" not in own_labels)


def scored_entities(doc: Doc) -> list[tuple[Span, float | None]]:
    """`doc.ents`, each with its confidence if one of our components found it."""
    if not (entities := doc.ents) or (group := find_group(doc, ENTITIES_KEY)) is None:
        return [(entity, None) for entity in entities]
    scores = dict(zip(read_bounds(group), group.attrs.get("scores", ()), strict=False))
    return [(one, scores.get((one.start, one.end, one.label))) for one in entities]


def has_entities(doc: Doc) -> bool:
    """Whether anything has looked for them."""
    return len(doc) > 0 and doc.has_annotation("ENT_IOB")
