"""`token._.sense`, `token._.synset` and `token._.supersense`: getters over the span group."""

from spacy.tokens import Span, Token

from .keys import SENSES_KEY
from .span_groups import find_group, span_at


def install_getters() -> None:
    getters = {"sense": get_sense, "synset": get_synset, "supersense": get_supersense}
    for name, getter in getters.items():
        if not Token.has_extension(name):
            Token.set_extension(name, getter=getter)


def sense_span(token: Token) -> Span | None:
    return span_at(find_group(token.doc, SENSES_KEY, for_token=True), token)


def get_sense(token: Token) -> str | None:
    span = sense_span(token)
    return None if span is None else span.kb_id_ or None


def get_synset(token: Token) -> str | None:
    span = sense_span(token)
    return None if span is None else span.id_ or None


def get_supersense(token: Token) -> str | None:
    span = sense_span(token)
    return None if span is None else span.label_ or None
