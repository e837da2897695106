"""A token's sense, synset, supersense and definition: getters over the span group."""

from spacy.tokens import Span, Token

from ..errors import DsdmError
from ..tasks.layers import SENSES_KEY
from ..tasks.senses.definitions import define_synset
from ..tasks.senses.hierarchy import hypernyms, relations
from ..tasks.senses.keys import describe_key
from ..tasks.senses.task import wordnet
from .span_groups import find_group, span_at


def install_getters() -> None:
    for name, getter in GETTERS.items():
        if not Token.has_extension(name):
            Token.set_extension(name, getter=getter)
    if not Token.has_extension("is_a"):
        Token.set_extension("is_a", method=is_a)


def synset_of(sense: Span) -> str | None:
    """`Doc.to_json` and most corpora keep only a span's sense key, which implies its synset."""
    if sense.id or not describe_key(sense.kb_id_):
        return sense.id_ or None
    return wordnet().synset_of(sense.kb_id_)


def definition_of(sense: Span) -> str | None:
    synset = synset_of(sense)
    return define_synset(synset) if synset else None


def sense_span(token: Token) -> Span | None:
    return span_at(find_group(token.doc, SENSES_KEY, for_token=True), token)


def get_sense(token: Token) -> str | None:
    span = sense_span(token)
    return None if span is None else span.kb_id_ or None


def get_synset(token: Token) -> str | None:
    span = sense_span(token)
    return None if span is None else synset_of(span)


def get_supersense(token: Token) -> str | None:
    span = sense_span(token)
    return None if span is None else span.label_ or None


def get_definition(token: Token) -> str | None:
    span = sense_span(token)
    return None if span is None else definition_of(span)


def get_hypernyms(token: Token) -> list[str]:
    synset = get_synset(token)
    return list(hypernyms(synset)) if synset else []


def is_a(token: Token, synset: str) -> bool:
    """Whether its sense is that synset, or under it. Raises DsdmError if WordNet lacks that."""
    if synset not in relations().numbers:
        raise DsdmError(f"WordNet has no synset {synset!r}. Name one as in 'vehicle.n.01'.")
    return get_synset(token) == synset or synset in get_hypernyms(token)


# The Matcher cannot compare None. These are not lambdas, as spaCy pickles getters for its workers.
def get_sense_text(token: Token) -> str:
    return get_sense(token) or ""


def get_synset_text(token: Token) -> str:
    return get_synset(token) or ""


def get_supersense_text(token: Token) -> str:
    return get_supersense(token) or ""


GETTERS = {
    "sense": get_sense,
    "synset": get_synset,
    "supersense": get_supersense,
    "definition": get_definition,
    "hypernyms": get_hypernyms,
    "sense_": get_sense_text,
    "synset_": get_synset_text,
    "supersense_": get_supersense_text,
}
