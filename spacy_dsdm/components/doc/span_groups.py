"""Span groups as the one store for a component's spans."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import attrgetter
from struct import Struct
from typing import Any

import numpy as np
from spacy.tokens import Doc, Span, SpanGroup, Token

from ...kernels.core.groups import locate, write_groups
from ...models.sequences import Floats
from .batch import Batch
from .keys import CHUNKS_KEY, ROLES_KEY, SENSES_KEY
from .realign import Kept, is_aligned, realign, unpack

# A token's getter checks every token only in a Doc this short, or a loop over them would be slow.
MAX_TOKENS_TO_CHECK = 1000

# A span's start, end and label id.
Bounds = tuple[int, int, int]
ROW = Struct("3Q")


class WrittenGroup(SpanGroup):
    """A group that remembers its spans' bounds until it is edited.

    Reading a SpanGroup makes a Span object of every member, which costs as much as predicting
    them. Copies and saved Docs hold a plain SpanGroup, and are read the slow way.
    """

    __slots__ = ("rows",)
    rows: bytes | None
    """Each span's Bounds, packed as ROW."""

    def __setitem__(self, i: int, span: Span) -> None:
        self.rows = None
        super().__setitem__(i, span)  # type: ignore[misc]

    def __delitem__(self, i: int) -> None:
        self.rows = None
        super().__delitem__(i)  # type: ignore[misc]

    def from_bytes(self, bytes_data: bytes) -> SpanGroup:
        self.rows = None
        return super().from_bytes(bytes_data)


def store_batch(
    batch: Batch,
    docs: Sequence[Doc],
    key: str,
    usual_key: str,
    columns: Sequence[Any],
    scores: Floats,
    group_type: type[WrittenGroup] = WrittenGroup,
    attrs: dict[str, Any] | None = None,
) -> None:
    """Store spans given as arrays, in Doc order: first words, last words, labels, and then any
    `kb_id`s and `id`s."""
    firsts, lasts, *ids = columns
    edges = locate(firsts, lasts, batch.positions, batch.kinds)
    attrs = ({} if key == usual_key else {"kind": usual_key}) | (attrs or {})
    text = batch.tokens, batch.traits, batch.doc_bounds
    write_groups(docs, Span, group_type, key, attrs, *text, edges, scores, *ids)


def remembered_rows(group: SpanGroup) -> bytes | None:
    rows = getattr(group, "rows", None)
    # Appending, the one other way to edit a group, changes its length.
    return rows if rows and len(rows) == ROW.size * len(group) else None


def read_bounds(group: SpanGroup) -> Iterable[Bounds]:
    if rows := remembered_rows(group):
        return ROW.iter_unpack(rows)
    return [(span.start, span.end, span.label) for span in group]


def find_group(doc: Doc, usual_key: str, for_token: bool = False) -> SpanGroup | None:
    """The group under the usual key, or else the first that such a component wrote elsewhere."""
    others = (key for key, group in doc.spans.items() if group.attrs.get("kind") == usual_key)
    key = usual_key if usual_key in doc.spans else next(others, None)
    return None if key is None else stored_spans(doc, key, for_token)


def span_at(group: SpanGroup | None, token: Token) -> Span | None:
    """In a group whose spans are in order."""
    following = bisect_right(group, token.i, key=attrgetter("start")) if group else 0
    return (
        group[following - 1] if group and following and token.i < group[following - 1].end else None
    )


def _checksum(doc: Doc) -> int:
    return int(np.add.reduce(doc.to_array("ORTH")))


def stored_spans(doc: Doc, key: str, for_token: bool = False) -> SpanGroup:
    """The group, repaired first if tokens have been merged or split since it was written."""
    group = doc.spans[key]
    if group.attrs.get("n_tokens") == len(doc) and (
        (for_token and len(doc) > MAX_TOKENS_TO_CHECK)
        or group.attrs.get("checksum") == _checksum(doc)
    ):
        return group
    spans = unpack(group)
    if is_aligned(doc, spans):
        group.attrs.update(n_tokens=len(doc), checksum=_checksum(doc))
    else:
        replace_group(doc, group, realign(doc, spans))
    return doc.spans[key]


def mend_groups(doc: Doc) -> None:
    """Repair every group. Other components' spans may overlap, so each grows by itself."""
    for key, group in list(doc.spans.items()):
        if key in (CHUNKS_KEY, SENSES_KEY, ROLES_KEY) or "checksum" in group.attrs:
            stored_spans(doc, key)
        elif not is_aligned(doc, spans := unpack(group)):
            filled = [(i, span) for i, span in enumerate(spans) if span.start < span.end]
            replace_group(doc, group, {i: span.covering(doc) for i, span in filled})


def replace_group(doc: Doc, group: SpanGroup, kept: Kept) -> None:
    key = next(key for key, other in doc.spans.items() if other is group)
    doc.spans[key] = remake_group(doc, group, kept)


def remake_group(doc: Doc, group: SpanGroup, kept: Kept) -> SpanGroup:
    """A group like the old one, of some of its spans as they lie in `doc`, with their scores."""
    attrs = dict(group.attrs)
    if "checksum" in attrs:
        attrs.update(n_tokens=len(doc), checksum=_checksum(doc))
    if len(group) and len(attrs.get("scores", ())) == len(group):
        attrs["scores"] = np.asarray(attrs["scores"])[list(kept)]
    return SpanGroup(doc, name=group.name, attrs=attrs, spans=list(kept.values()))
