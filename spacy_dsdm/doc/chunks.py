"""`doc.noun_chunks` and `token._.chunk`: getters over the chunks."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache

from spacy.strings import get_string_id
from spacy.tokens import Doc, Span, SpanGroup, Token
from spacy.vocab import Vocab

from ..lang import ENGLISH, word_lists
from ..pickling import StablePickle
from ..tasks.chunks.model import JOINS_LISTS
from ..tasks.layers import CHUNKS_KEY
from .chunk_roots import NOUN_PHRASE, install_root_hook
from .compiled.groups import plain_phrases
from .lists import CONJUNCTION_INDEX, split_lists
from .span_groups import Bounds, read_bounds, remembered_rows, span_at, stored_spans

SPELLINGS = ["ORTH", "LOWER"]
POSSESSIVE_TAG = get_string_id("POS")


@dataclass
class StoredNounChunks(StablePickle):
    """Reads noun chunks from the span groups. The engine's hook adds the other sources."""

    keys: dict[str, bool] = field(default_factory=dict)
    """Each chunker's span key, and whether that chunker finds noun phrases."""
    fallback: Callable[[Doc | Span], Iterable[Bounds]] | None = None
    """The iterator that the vocabulary had before."""

    @classmethod
    def install(cls, vocab: Vocab, key: str | None = None, has_noun_phrases: bool = True) -> None:
        """`key` is where a chunker keeps its spans. Other components have none."""
        hook = vocab.get_noun_chunks
        if not isinstance(hook, cls):
            hook = vocab.get_noun_chunks = cls(fallback=hook)
        if key is not None:
            hook.keys[key] = has_noun_phrases
            install_getters()

    @classmethod
    def attach(cls, docs: Iterable[Doc]) -> None:
        """A Doc may be older than the hook, or have another pipeline's vocabulary."""
        for doc in docs:
            if not isinstance(doc.vocab.get_noun_chunks, cls):
                cls.install(doc.vocab)
            doc.noun_chunks_iterator = doc.vocab.get_noun_chunks

    def read(self, doclike: Doc | Span) -> list[Bounds] | None:
        """None if the Doc has no such group."""
        doc = doclike.doc
        for key, has_noun_phrases in self.keys.items():
            if has_noun_phrases and key in doc.spans.data:
                if doclike is doc and (phrases := _plain_phrases(doc, key)) is not None:
                    return phrases
                group = stored_spans(doc, key)
                return from_chunks(doclike, read_bounds(group), JOINS_LISTS in group.attrs)
        return None


def take_iterator(doc: Doc, vocab: Vocab) -> bool:
    """Give the Doc that vocabulary's iterator of noun chunks, and say whether there is one."""
    doc.noun_chunks_iterator = vocab.get_noun_chunks
    return doc.noun_chunks_iterator is not None


def install_getters() -> None:
    if not Token.has_extension("chunk"):
        Token.set_extension("chunk", getter=get_chunk)


def _plain_phrases(doc: Doc, key: str) -> list[Bounds] | None:
    """The quick way, for the usual Doc: its chunks as written, and no possessive or list."""
    group = doc.spans.data[key]
    rows, attrs = remembered_rows(group), group.attrs
    if rows is None or attrs.get("n_tokens") != len(doc):
        return None
    install_root_hook(doc)
    tokens = doc.to_array(SPELLINGS)
    return plain_phrases(rows, tokens, attrs.get("checksum"), NOUN_PHRASE, CONJUNCTION_INDEX)


def from_chunks(doclike: Doc | Span, chunks: Iterable[Bounds], has_lists: bool) -> list[Bounds]:
    install_root_hook(doclike.doc)
    phrases = _join_possessives(doclike.doc, chunks)
    if has_lists:
        phrases = split_lists(doclike.doc, phrases)
    if isinstance(doclike, Span):
        return [p for p in phrases if doclike.start <= p[0] and p[1] <= doclike.end]
    return phrases


def _join_possessives(doc: Doc, chunks: Iterable[Bounds]) -> list[Bounds]:
    """CoNLL-2000 splits "[the mill] ['s owner]"; spaCy's users expect one noun chunk."""
    phrases: list[Bounds] = []
    previous_end = -1
    for start, end, label in chunks:
        if label == NOUN_PHRASE:
            if start == previous_end and _is_possessive(doc[start]):
                start = phrases.pop()[0]
            phrases.append((start, end, label))
            previous_end = end
    return phrases


@cache
def _possessives(lang: str) -> frozenset[int]:
    return frozenset(map(get_string_id, word_lists(lang or ENGLISH).possessives.split()))


def _is_possessive(token: Token) -> bool:
    is_marker = token.tag == POSSESSIVE_TAG or token.lower in _possessives(token.lang_)
    return is_marker and not token.is_sent_start


def _keys(doc: Doc) -> dict[str, bool]:
    hook = doc.vocab.get_noun_chunks
    return hook.keys if isinstance(hook, StoredNounChunks) else {}


def has_noun_chunks(doc: Doc) -> bool:
    return any(finds_them and key in doc.spans for key, finds_them in _keys(doc).items())


def chunks_of(doc: Doc, for_token: bool = False) -> SpanGroup | None:
    """The spans under the default key, or else those of the pipeline's first chunker."""
    key = next((key for key in (CHUNKS_KEY, *_keys(doc)) if key in doc.spans), None)
    return None if key is None else stored_spans(doc, key, for_token)


def get_chunk(token: Token) -> Span | None:
    chunk = span_at(chunks_of(token.doc, for_token=True), token)
    if chunk is not None:
        install_root_hook(token.doc)
    return chunk
