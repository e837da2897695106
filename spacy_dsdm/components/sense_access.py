"""`token._.sense`, `token._.synset` and `token._.supersense`: getters over the span group."""

from bisect import bisect_right
from operator import attrgetter

from spacy.tokens import Span, Token

from ..corpora.docs import SENSES_KEY
from .span_groups import find_group


def install_getters() -> None:
    getters = {"sense": get_sense, "synset": get_synset, "supersense": get_supersense}
    for name, getter in getters.items():
        if not Token.has_extension(name):
            Token.set_extension(name, getter=getter)


def sense_span(token: Token) -> Span | None:
    senses = find_group(token.doc, SENSES_KEY, for_token=True)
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
