"""`doc.noun_chunks`: from the chunks, failing those from the parse, or else predicted."""

from collections.abc import Iterable
from dataclasses import dataclass

from spacy.attrs import DEP, TAG
from spacy.errors import Errors
from spacy.tokens import Doc, Span

from ..doc.chunk_roots import NOUN_PHRASE
from ..doc.chunks import StoredNounChunks, from_chunks
from ..doc.noun_phrases import needs_own_iterator, noun_phrases
from ..doc.span_groups import Bounds
from ..errors import DsdmError
from ..kernels.core.tokens import locate
from ..tasks.layers import CHUNKS_KEY
from ..tasks.registry import supplier
from .running import annotate

# The languages whose iterators in spaCy expect other labels than Universal Dependencies.
OTHER_SCHEMES = ("en", "de")


@dataclass
class ChunkHook(StoredNounChunks):
    """A vocabulary's noun chunk iterator. It lives there so that copied Docs have it too."""

    def __call__(self, doclike: Doc | Span) -> Iterable[Bounds]:
        if (stored := self.read(doclike)) is not None:
            return stored
        doc = doclike.doc
        lang = doc.vocab.lang
        doc.vocab.strings.add("NP")
        if (self.fallback is None or lang in OTHER_SCHEMES) and needs_own_iterator(doc):
            return [(start, end, NOUN_PHRASE) for start, end in noun_phrases(doclike)]
        is_only_tagged = len(doc) and doc.has_annotation(TAG) and not doc.has_annotation(DEP)
        if is_only_tagged and (task := supplier(CHUNKS_KEY, lang)).has_bundled:
            ((_, batch),) = annotate(task, task.bundled(), [doc])
            chunks = batch.spans[CHUNKS_KEY]
            edges = locate(chunks.firsts, chunks.lasts, batch.positions, batch.kinds).tolist()
            return from_chunks(doclike, zip(*edges, chunks.ids[0].tolist(), strict=True), True)
        if self.fallback:
            return self.fallback(doclike)
        if not self.keys:
            raise NotImplementedError(Errors.E894.format(lang=lang))
        raise DsdmError(
            "This Doc has no noun chunks. Run a dsdm_chunker that has the label NP over it."
        )


install_hook, hook_docs = ChunkHook.install, ChunkHook.attach
