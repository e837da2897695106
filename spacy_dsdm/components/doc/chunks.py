"""`doc.noun_chunks` and `token._.chunk`: getters over the chunks, or failing those the parse."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from spacy.attrs import DEP, TAG
from spacy.errors import Errors
from spacy.strings import get_string_id
from spacy.tokens import Doc, Span, SpanGroup, Token
from spacy.vocab import Vocab

from ...errors import DsdmError
from ...kernels.core.groups import locate, plain_phrases
from ...models.gain import Decision
from ...pickling import StablePickle
from ..base import stored
from .batch import Batch
from .chunk_roots import NOUN_PHRASE, install_root_hook
from .keys import CHUNKS_KEY
from .lists import CONJUNCTION_INDEX, JOINS_LISTS, split_lists
from .noun_phrases import needs_own_iterator, noun_phrases
from .span_groups import Bounds, read_bounds, remembered_rows, span_at, stored_spans

# The languages whose iterators in spaCy expect other labels than Universal Dependencies.
OTHER_SCHEMES = ("en", "de")
SPELLINGS = ["ORTH", "LOWER"]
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
            if has_noun_phrases and key in doc.spans.data:
                if doclike is doc and (phrases := _plain_phrases(doc, key)) is not None:
                    return phrases
                group = stored_spans(doc, key)
                return _from_chunks(doclike, read_bounds(group), JOINS_LISTS in group.attrs)
        lang = doc.vocab.lang
        doc.vocab.strings.add("NP")
        if (self.fallback is None or lang in OTHER_SCHEMES) and needs_own_iterator(doc):
            return [(start, end, NOUN_PHRASE) for start, end in noun_phrases(doclike)]
        is_only_tagged = doc.has_annotation(TAG) and not doc.has_annotation(DEP)
        if lang == stored.BUNDLED_LANGUAGE and len(doc) and is_only_tagged:
            return _from_chunks(doclike, _predict_chunks(doc), True)
        if self.fallback:
            return self.fallback(doclike)
        if not self.keys:
            raise NotImplementedError(Errors.E894.format(lang=lang))
        raise DsdmError(
            "This Doc has no noun chunks. Run a dsdm_chunker that has the label NP over it."
        )


def install_hook(vocab: Vocab, key: str | None = None, has_noun_phrases: bool = True) -> None:
    """`key` is where a chunker keeps its spans. Other components have none."""
    hook = vocab.get_noun_chunks
    if not isinstance(hook, ChunkHook):
        hook = vocab.get_noun_chunks = ChunkHook(hook)
    if key is not None:
        hook.keys[key] = has_noun_phrases
        if not Token.has_extension("chunk"):
            Token.set_extension("chunk", getter=get_chunk)


def hook_docs(docs: Sequence[Doc]) -> None:
    """A Doc may be older than the hook, or have another pipeline's vocabulary."""
    for doc in docs:
        if not isinstance(doc.noun_chunks_iterator, ChunkHook):
            install_hook(doc.vocab)
            doc.noun_chunks_iterator = doc.vocab.get_noun_chunks


def _predict_chunks(doc: Doc) -> Iterable[Bounds]:
    """By the bundled weights, leaving the Doc as it is."""
    chunker = stored.bundled("chunker", stored.BUNDLED_LANGUAGE)
    batch = Batch([doc], skip_marks=chunker.architecture.skips_marks)
    stored.bundled("tagger", stored.BUNDLED_LANGUAGE).complete_tags(batch.words, chunker.tags.known)
    firsts, lasts, types = chunker.predict(batch.words, Decision())[0]
    columns = *locate(firsts, lasts, batch.positions, batch.kinds), chunker.types.ids[types]
    return zip(*(column.tolist() for column in columns), strict=True)


def _plain_phrases(doc: Doc, key: str) -> list[Bounds] | None:
    """The quick way, for the usual Doc: its chunks as written, and no possessive or list."""
    group = doc.spans.data[key]
    rows, attrs = remembered_rows(group), group.attrs
    if rows is None or attrs.get("n_tokens") != len(doc):
        return None
    install_root_hook(doc)
    tokens = doc.to_array(SPELLINGS)
    return plain_phrases(rows, tokens, attrs.get("checksum"), NOUN_PHRASE, CONJUNCTION_INDEX)


def _from_chunks(doclike: Doc | Span, chunks: Iterable[Bounds], has_lists: bool) -> list[Bounds]:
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
    chunk = span_at(chunks_of(token.doc, for_token=True), token)
    if chunk is not None:
        install_root_hook(token.doc)
    return chunk
