"""Span groups as the one store for a component's spans."""

import struct
from collections.abc import Iterable
from itertools import repeat

import srsly
from spacy.tokens import Doc, Span, SpanGroup

from ..models.sequences import Floats

# How SpanGroup.to_bytes packs a span: id, kb_id, label, start, end, start_char, end_char.
PACKED_SPAN = struct.Struct(">QQQllll")

# A span's start, end and label id; and the same for many spans, as three lists.
Bounds = tuple[int, int, int]
Columns = tuple[list[int], list[int], list[int]]


class WrittenGroup(SpanGroup):
    """A group that remembers its spans' bounds until it is edited.

    Reading a SpanGroup makes a Span object of every member, which costs as much as predicting
    them. Copies and saved Docs hold a plain SpanGroup, and are read the slow way.
    """

    __slots__ = ("columns",)
    columns: Columns | None

    def __setitem__(self, i: int, span: Span) -> None:
        self.columns = None
        super().__setitem__(i, span)  # type: ignore[misc]

    def __delitem__(self, i: int) -> None:
        self.columns = None
        super().__delitem__(i)  # type: ignore[misc]

    def from_bytes(self, bytes_data: bytes) -> SpanGroup:
        self.columns = None
        return super().from_bytes(bytes_data)


def store_spans(doc: Doc, key: str, columns: Columns, scores: Floats, *ids: Iterable[int]) -> None:
    """`ids` are the spans' `kb_id`s, and then their `id`s, if they have any."""
    # Span's arguments for a vector and its norm stand between the label and those.
    extras = (repeat(None), repeat(None), *ids) if ids else ()
    spans = list(map(Span, repeat(doc), *columns, *extras))
    group = WrittenGroup(doc, name=key, attrs={"scores": scores, "n_tokens": len(doc)}, spans=spans)
    group.columns = columns
    doc.spans[key] = group


def read_bounds(group: SpanGroup) -> Iterable[Bounds]:
    columns = getattr(group, "columns", None)
    # Appending, the one other way to edit a group, changes its length.
    if columns and len(columns[0]) == len(group):
        return zip(*columns, strict=True)
    return [(span.start, span.end, span.label) for span in group]


def stored_spans(doc: Doc, key: str) -> SpanGroup:
    """The group, repaired first if tokens have been merged or split since it was written.

    Retokenizing leaves a group's token offsets wrong, but its character offsets right.
    """
    group = doc.spans[key]
    if group.attrs.get("n_tokens", len(doc)) != len(doc):
        _realign(doc, key)
    return doc.spans[key]


def _realign(doc: Doc, key: str) -> None:
    """A span grows to whole tokens. Spans that then share a token become one, as the later."""
    group = doc.spans[key]
    spans: list[Span] = []
    kept: list[int] = []
    for i, packed in enumerate(srsly.msgpack_loads(group.to_bytes())["spans"]):
        span_id, kb_id, label, _, _, start_char, end_char = PACKED_SPAN.unpack(packed)
        covering = doc.char_span(start_char, end_char, alignment_mode="expand")
        start = covering.start
        while spans and spans[-1].end > start:
            start = min(start, spans.pop().start)
            kept.pop()
        spans.append(Span(doc, start, covering.end, label, kb_id=kb_id, span_id=span_id))
        kept.append(i)
    attrs = {**group.attrs, "n_tokens": len(doc)}
    if len(attrs.get("scores", ())) == len(group):
        attrs["scores"] = attrs["scores"][kept]
    doc.spans[key] = SpanGroup(doc, name=group.name, attrs=attrs, spans=spans)
