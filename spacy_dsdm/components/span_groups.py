"""Span groups as the one store for a component's spans."""

import struct

import srsly
from spacy.tokens import Doc, Span, SpanGroup

from ..models.sequences import Floats

# How SpanGroup.to_bytes packs a span: id, kb_id, label, start, end, start_char, end_char.
PACKED_SPAN = struct.Struct(">QQQllll")


def store_spans(doc: Doc, key: str, spans: list[Span], scores: Floats) -> None:
    attrs = {"scores": scores, "n_tokens": len(doc)}
    doc.spans[key] = SpanGroup(doc, name=key, attrs=attrs, spans=spans)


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
