"""`doc.noun_chunks` and `token._.chunk`, as getters over the chunker's span group."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from spacy.strings import get_string_id
from spacy.tokens import Doc, Span, SpanGroup, Token
from spacy.vocab import Vocab

from ...errors import DsdmError
from ...pickling import StablePickle
from .keys import CHUNKS_KEY
from .span_groups import Bounds, read_bounds, span_at, stored_spans

NOUN_PHRASE = get_string_id("NP")
POSSESSIVE_TAG = get_string_id("POS")
POSSESSIVE_WORDS = frozenset(map(get_string_id, ("'s", "’s", "'", "’")))


@dataclass
class ChunkHook(StablePickle):
    """A vocabulary's noun chunk iterator. It lives there so that copied Docs have it too."""

    fallback: Callable[[Doc | Span], Iterable[Bounds]] | None
    keys: dict[str, bool] = field(default_factory=dict)
    """Each chunker's span key, and whether that chunker finds noun phrases."""

    def __call__(self, doclike: Doc | Span) -> Iterable[Bounds]:
        doc = doclike.doc
        for key, has_noun_phrases in self.keys.items():
            if has_noun_phrases and key in doc.spans:
                phrases = _noun_phrases(doc, stored_spans(doc, key))
                if isinstance(doclike, Span):
                    return [p for p in phrases if doclike.start <= p[0] and p[1] <= doclike.end]
                return phrases
        if self.fallback is None:
            raise DsdmError(
                "This Doc has no noun chunks. Run a dsdm_chunker that has the label NP over it."
            )
        return self.fallback(doclike)


def install_hook(vocab: Vocab, key: str, has_noun_phrases: bool) -> None:
    hook = vocab.get_noun_chunks
    if not isinstance(hook, ChunkHook):
        hook = vocab.get_noun_chunks = ChunkHook(hook)
    hook.keys[key] = has_noun_phrases
    if not Token.has_extension("chunk"):
        Token.set_extension("chunk", getter=get_chunk)


def _noun_phrases(doc: Doc, chunks: SpanGroup) -> list[Bounds]:
    """CoNLL-2000 splits "[the mill] ['s owner]"; spaCy's users expect one noun chunk."""
    phrases: list[Bounds] = []
    previous_end = -1
    for start, end, label in read_bounds(chunks):
        if label == NOUN_PHRASE:
            if start == previous_end and _is_possessive(doc[start]):
                start = phrases.pop()[0]
            phrases.append((start, end, label))
            previous_end = end
    return phrases


def _is_possessive(token: Token) -> bool:
    is_marker = token.tag == POSSESSIVE_TAG or token.lower in POSSESSIVE_WORDS
    return is_marker and not token.is_sent_start


def _keys(doc: Doc) -> dict[str, bool]:
    hook = doc.vocab.get_noun_chunks
    return hook.keys if isinstance(hook, ChunkHook) else {}


def has_noun_chunks(doc: Doc) -> bool:
    return any(finds_them and key in doc.spans for key, finds_them in _keys(doc).items())


def chunks_of(doc: Doc, for_token: bool = False) -> SpanGroup | None:
    """The spans under the default key, or else those of the pipeline's first chunker."""
    key = next((key for key in (CHUNKS_KEY, *_keys(doc)) if key in doc.spans), None)
    return None if key is None else stored_spans(doc, key, for_token)


def get_chunk(token: Token) -> Span | None:
    return span_at(chunks_of(token.doc, for_token=True), token)
