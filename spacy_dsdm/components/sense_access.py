"""`token._.sense`, `token._.synset` and `token._.supersense`: getters over the span group."""

from bisect import bisect_right
from operator import attrgetter

import srsly
from spacy.tokens import Doc, Span, SpanGroup, Token

from ..corpora.docs import SENSES_KEY
from .span_groups import PACKED_SPAN

# Marks a group as a sense component's, whatever its key.
MARK = "senses"


def install_getters() -> None:
    getters = {"sense": get_sense, "synset": get_synset, "supersense": get_supersense}
    for name, getter in getters.items():
        if not Token.has_extension(name):
            Token.set_extension(name, getter=getter)


def senses_of(doc: Doc) -> SpanGroup | None:
    """The spans under the default key, or else those of the first component that ran."""
    marked = (key for key, group in doc.spans.items() if MARK in group.attrs)
    key = SENSES_KEY if SENSES_KEY in doc.spans else next(marked, None)
    return None if key is None else stored_senses(doc, key)


def stored_senses(doc: Doc, key: str) -> SpanGroup:
    """A word that has since been merged into a longer token loses its sense."""
    group = doc.spans[key]
    if group.attrs.get("n_tokens", len(doc)) != len(doc):
        packed = map(PACKED_SPAN.unpack, srsly.msgpack_loads(group.to_bytes())["spans"])
        spans = [
            doc.char_span(start, end, label, kb_id, span_id=span_id)
            for span_id, kb_id, label, _, _, start, end in packed
        ]
        kept = [i for i, span in enumerate(spans) if span is not None]
        attrs = {**group.attrs, "n_tokens": len(doc)}
        if len(attrs.get("scores", ())) == len(spans):
            attrs["scores"] = attrs["scores"][kept]
        doc.spans[key] = SpanGroup(doc, name=key, attrs=attrs, spans=[spans[i] for i in kept])
    return doc.spans[key]


def sense_span(token: Token) -> Span | None:
    senses = senses_of(token.doc)
    if senses is None:
        return None
    following = bisect_right(senses, token.i, key=attrgetter("start"))
    return senses[following - 1] if following and token.i < senses[following - 1].end else None


def get_sense(token: Token) -> str | None:
    span = sense_span(token)
    return None if span is None else span.kb_id_ or None


def get_synset(token: Token) -> str | None:
    span = sense_span(token)
    return None if span is None else span.id_ or None


def get_supersense(token: Token) -> str | None:
    span = sense_span(token)
    return None if span is None else span.label_ or None
