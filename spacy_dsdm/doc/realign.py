"""Repairs a span group after retokenizing, which leaves only its character offsets right."""

import struct
import warnings
from typing import NamedTuple

import srsly
from spacy.strings import get_string_id
from spacy.tokens import Doc, Span, SpanGroup

from ..tasks.layers import MENTION_KINDS
from ..tasks.roles.frames import PREDICATE

# How SpanGroup.to_bytes packs a span.
PACKED_SPAN = struct.Struct(">QQQllll")
PREDICATE_ID = get_string_id(PREDICATE)
MENTION_IDS = frozenset(map(get_string_id, MENTION_KINDS))

# The spans that remain, by their places in the old group.
Kept = dict[int, Span]


class Packed(NamedTuple):
    id: int
    kb_id: int
    label: int
    start: int
    end: int
    start_char: int
    end_char: int

    def at(self, doc: Doc, start: int, end: int) -> Span:
        return Span(doc, start, end, self.label, kb_id=self.kb_id, span_id=self.id)

    def exactly(self, doc: Doc) -> Span | None:
        span = doc.char_span(self.start_char, self.end_char)
        return None if span is None else self.at(doc, span.start, span.end)

    def covering(self, doc: Doc) -> Span:
        """Grown to whole tokens."""
        span = doc.char_span(self.start_char, self.end_char, alignment_mode="expand")
        return self.at(doc, span.start, span.end)


def unpack(group: SpanGroup) -> list[Packed]:
    packed = srsly.msgpack_loads(group.to_bytes())["spans"]
    return [Packed(*PACKED_SPAN.unpack(one)) for one in packed]


def is_aligned(doc: Doc, spans: list[Packed]) -> bool:
    return all(
        span.start == span.end
        or (
            span.end <= len(doc)
            and doc[span.start].idx == span.start_char
            and doc[span.end - 1].idx + len(doc[span.end - 1]) == span.end_char
        )
        for span in spans
    )


def are_frames(spans: list[Packed]) -> bool:
    return bool(spans) and spans[0].label == PREDICATE_ID and spans[0].kb_id != 0


def realign(doc: Doc, spans: list[Packed]) -> Kept:
    """Which component wrote the spans shows in the first of them."""
    if spans[0].label in MENTION_IDS or (are_frames(spans) and spans[0].id):
        # Mentions and events keep their names, so they stay true of longer tokens.
        return {i: span.covering(doc) for i, span in enumerate(spans)}
    if are_frames(spans):
        return _realign_frames(doc, spans)
    if spans[0].kb_id:
        # A sense is not true of a longer or a shorter token.
        return {i: new for i, span in enumerate(spans) if (new := span.exactly(doc)) is not None}
    return grow(doc, spans)


def grow(doc: Doc, spans: list[Packed]) -> Kept:
    """A span grows to whole tokens. Spans that then share a token become one, as the later."""
    kept: Kept = {}
    for i, span in enumerate(spans):
        covering = span.covering(doc)
        start = covering.start
        while kept and kept[next(reversed(kept))].end > start:
            start = min(start, kept.popitem()[1].start)
        kept[i] = span.at(doc, start, covering.end)
    return kept


def _realign_frames(doc: Doc, spans: list[Packed]) -> Kept:
    kept: Kept = {}
    has_predicate = False
    for i, span in enumerate(spans):
        new = span.exactly(doc)
        if span.label == PREDICATE_ID:
            has_predicate = new is not None
        if has_predicate and new is not None:
            kept[i] = new
    if len(kept) < len(spans):
        warnings.warn(
            "Retokenizing has merged the edges of some predicates or arguments into other words, "
            "so they are left out. Put dsdm_srl after the merging, or use dsdm_merge_chunks.",
            stacklevel=2,
        )
    return kept
