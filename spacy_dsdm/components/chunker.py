"""The `dsdm_chunker` component."""

from collections.abc import Sequence
from dataclasses import replace

from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from ..doc.entities import has_phrases
from ..engine.noun_chunks import install_hook
from ..engine.running import Group, inputs
from ..engine.writer import write
from ..explanations import Explanation
from ..tasks.chunks.iob import Chunk
from ..tasks.chunks.model import Chunker
from ..tasks.chunks.task import Chunking
from ..tasks.layers import ENTITIES_KEY
from .pipe import Setting
from .trainable import DecidingComponent


class DsdmChunker(DecidingComponent[Chunker]):
    """Sets `doc.spans[spans_key]`."""

    task_type = Chunking
    scorer_settings = ("spans_key", "annotate_ents")
    spans_key = Setting[str]()
    annotate_ents = Setting[bool]()

    def _install(self, vocab: Vocab) -> None:
        has_noun_phrases = self._own is None or "NP" in self._own.labels
        install_hook(vocab, self.spans_key, has_noun_phrases)

    def set_annotations(self, docs: Sequence[Doc], prediction: list[Group]) -> None:
        """Entities never take the place of another chunker's phrases: they go beside them."""
        key = self.spans_key
        is_beside = self.annotate_ents and any(
            has_phrases(doc, key, self.weights_for(docs).labels) for doc in docs
        )
        if is_beside:
            key = ENTITIES_KEY
            for places, batch in prediction:
                write(replace(self.task, spans_key=key), batch, [docs[i] for i in places])
        else:
            super().set_annotations(docs, prediction)

    def explain(self, span: Span) -> Explanation:
        from ..tasks.chunks.explain import explain_chunk

        chunker = self.weights_for([span.doc])
        batch = inputs(self.task, chunker, span.doc)
        return explain_chunk(chunker, batch, Chunk(*batch.word_range(span), span.label_), span.text)
