"""`span.root` for chunks in a Doc without a parse, where spaCy gives the first token.

spaCy warns when it saves a Doc that has a hook, and `n_process` saves every Doc. So the hook is
put on a Doc only when `noun_chunks` or `token._.chunk` is read.
"""

from dataclasses import dataclass
from typing import Any

from spacy.strings import get_string_id
from spacy.tokens import Doc, Span, SpanGroup, Token

from ..pickling import StablePickle
from .noun_phrases import is_noun
from .span_groups import WrittenGroup

NOUN_PHRASE = get_string_id("NP")
HEAD_LAST = frozenset(map(get_string_id, ("NP", "VP", "ADJP", "ADVP")))


def is_parsed(doc: Doc) -> bool:
    return len(doc) > 0 and doc[0].dep != 0


def head_word(chunk: Span) -> Token:
    """A noun phrase's last noun; failing that, the last word."""
    tokens = list(chunk)[::-1]
    nouns = filter(is_noun, tokens if chunk.label == NOUN_PHRASE else ())
    words = (token for token in tokens if not (token.is_punct or token.is_space))
    return next(nouns, None) or next(words, tokens[0])


def _unparsed_root(span: Span) -> Token:
    return head_word(span) if span.label in HEAD_LAST and len(span) else span.doc[span.start]


@dataclass(frozen=True)
class RootHook(StablePickle):
    def __call__(self, span: Span) -> Token:
        doc = span.doc
        if is_parsed(doc):
            # A parser has run since. Other Docs may share the dict, so it is replaced.
            hooks = doc.user_span_hooks
            doc.user_span_hooks = {name: hook for name, hook in hooks.items() if name != "root"}
            return span.root
        return _unparsed_root(span)


ROOT_HOOK = RootHook()


def install_root_hook(doc: Doc) -> None:
    if "root" not in doc.user_span_hooks and not is_parsed(doc):
        doc.user_span_hooks = {**doc.user_span_hooks, "root": ROOT_HOOK}


class RootedSpan(Span):
    """Knows its root with no hook on the Doc."""

    @property
    def root(self) -> Token:
        return super().root if is_parsed(self.doc) else _unparsed_root(self)


class UnparsedChunks(WrittenGroup):
    __slots__ = ()

    def __getitem__(self, i: int) -> Span:
        span = super().__getitem__(i)
        return RootedSpan(
            span.doc, span.start, span.end, span.label, kb_id=span.kb_id, span_id=span.id
        )

    def copy(self, doc: Any = None) -> SpanGroup:
        plain = super().copy(doc)
        return UnparsedChunks(plain.doc, name=plain.name, attrs=plain.attrs, spans=plain)
