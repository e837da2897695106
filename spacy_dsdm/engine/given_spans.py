"""The layers of spans that Docs already have, for the tasks that read those."""

from typing import Any

import numpy as np
from spacy.tokens import Doc, Span

from ..doc.entities import has_entities
from ..doc.span_groups import find_group
from ..errors import DsdmError
from ..io.dates import iso_date
from ..tasks.layers import ENTITIES_KEY, Spans
from .batch import Batch


def has_spans(doc: Doc, layer: str) -> bool:
    return has_entities(doc) if layer == ENTITIES_KEY else find_group(doc, layer) is not None


def read_spans(batch: Batch, layer: str) -> Spans:
    """A span without a stored score has 1."""
    edges: list[int] = []
    ids: list[int] = []
    scores: list[float] = []
    for doc, offset in zip(batch.docs, batch.offsets, strict=False):
        group: Any = doc.ents if layer == ENTITIES_KEY else find_group(doc, layer)
        span: Span
        for span in group:
            edges += offset + span.start, offset + span.end
            ids += span.label, span.kb_id, span.id
        own = getattr(group, "attrs", {}).get("scores", ())
        scores.extend(own if len(own) == len(group) else [1.0] * len(group))
    firsts, ends = batch.positions.searchsorted(edges).astype(np.int32).reshape(-1, 2).T
    # A span of white space alone has no word.
    kept = ends > firsts
    columns = np.array(ids, np.uint64).reshape(-1, 3)[kept].T[: 1 if layer == ENTITIES_KEY else 3]
    return Spans(firsts[kept], ends[kept] - 1, list(columns), np.array(scores, np.float32)[kept])


def read_date(doc: Doc) -> str | None:
    try:
        return iso_date(doc.user_data["date"]) if "date" in doc.user_data else None
    except ValueError as error:
        raise DsdmError(f'doc.user_data["date"] cannot be read: {error}.') from None
