"""Noun chunks from a parse in Universal Dependencies, where spaCy's iterator expects its own."""

from spacy.attrs import DEP, POS
from spacy.strings import get_string_id
from spacy.symbols import NOUN, PRON, PROPN
from spacy.tokens import Doc, Span, Token

from ..lang.schemes import SPACY, are_universal, without_subtype

NOUN_TAGS = frozenset(map(get_string_id, "NN NNS NNP NNPS PRP WP NOUN PROPN PRON".split()))
NOUN_PARTS = (NOUN, PROPN, PRON)
# What stands before a noun inside its chunk, and what continues it.
MODIFIERS = frozenset("det amod nummod compound nmod clf".split())
CONTINUATIONS = frozenset(("flat", "goeswith"))
# What a chunk takes in only if a modifier lies beyond it.
BETWEEN_MODIFIERS = frozenset("punct advmod dep acl".split())
NO_PHRASE = (MODIFIERS - {"nmod"}) | CONTINUATIONS | {"case", "mark", "cc", "fixed", "punct"}
# The relations that show a noun, where the tags do not.
NOMINALS = frozenset("nsubj obj iobj obl nmod appos".split())


def needs_own_iterator(doc: Doc) -> bool:
    """Whether the parse is in Universal Dependencies. Where it would do as spaCy's scheme too,
    spaCy's iterator serves, unless the Doc is a fragment or has no parts of speech."""
    labels = {doc.vocab.strings[dep] for dep in set(doc.to_array(DEP).tolist()) if dep}
    if not labels or not are_universal(labels):
        return False
    is_whole = "ROOT" in labels and doc.has_annotation(POS)
    return not labels <= SPACY or not is_whole or any(map(_opens_its_phrase, doc))


def _opens_its_phrase(token: Token) -> bool:
    """As prepositions, conjunctions and commas do in Universal Dependencies, but not in spaCy."""
    if token.i >= token.head.i:
        return False
    is_link = token.dep_ == "cc" or (token.dep_ == "punct" and not token.is_quote)
    is_first = token.i == token.head.left_edge.i
    return token.dep_ == "case" or (is_link and is_first and token.head.dep_ in ("conj", "appos"))


def noun_phrases(doclike: Doc | Span) -> list[tuple[int, int]]:
    """The bounds of the base noun phrases that lie within it."""
    region = doclike[:]
    phrases: list[tuple[int, int]] = []
    for token in region:
        if _heads_phrase(token):
            start, end = _start(token), _end(token)
            # A noun among another's modifiers has no chunk of its own.
            while phrases and phrases[-1][0] >= start:
                phrases.pop()
            if not phrases or phrases[-1][1] <= start:
                phrases.append((start, end))
    return [(start, end) for start, end in phrases if region.start <= start and end <= region.end]


def is_noun(token: Token) -> bool:
    return token.pos in NOUN_PARTS if token.pos else token.tag in NOUN_TAGS


def _relation(token: Token) -> str:
    return without_subtype(token.dep_)


def _heads_phrase(token: Token) -> bool:
    relation = _relation(token)
    if relation in NO_PHRASE or token.tag_ == "EX":
        # The root of a fragment may keep the label that it had in the whole.
        return token.head.i == token.i and is_noun(token)
    return is_noun(token) or (not token.pos and relation in NOMINALS)


def _start(noun: Token) -> int:
    start = noun.i
    for child in reversed(list(noun.lefts)):
        if _relation(child) in MODIFIERS and not _has_preposition(child):
            start = child.left_edge.i
        elif _relation(child) not in BETWEEN_MODIFIERS:
            break
    while noun.doc[start].is_space or (start < noun.i and noun.doc[start].is_punct):
        start += 1
    return start


def _has_preposition(token: Token) -> bool:
    return _relation(token) == "nmod" and any(child.dep_ == "case" for child in token.lefts)


def _end(noun: Token) -> int:
    parts = (child.i for child in noun.rights if _relation(child) in CONTINUATIONS)
    return max(parts, default=noun.i) + 1
