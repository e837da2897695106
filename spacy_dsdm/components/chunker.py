"""The `dsdm_chunker` component."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import ENT_IOB
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from ..chunks.iob import Chunk
from ..chunks.model import Chunker
from ..errors import CorpusError, DsdmError
from ..explanations import Explanation
from ..models.gain import Gains
from ..models.interface import Architecture
from ..models.labels import Labels
from ..models.sequences import Floats, is_full
from ..models.survey import Survey
from ..models.training import SequenceTrainingSet
from .base.decision import DecidingComponent
from .doc.batch import LEMMAS, PARTS, TAGS, Batch
from .doc.chunk_roots import UnparsedChunks, is_parsed
from .doc.chunks import install_hook
from .doc.keys import CHUNKS_KEY
from .doc.lists import JOINS_LISTS
from .doc.span_groups import Bounds, WrittenGroup, read_bounds, store_batch
from .fallback.tag_source import TagFallback
from .fallback.tags import fill_lemmas
from .gold.alignment import Gold


@dataclass
class ChunkPrediction:
    batch: Batch
    types: Labels
    spans: NDArray[np.int32]
    """Rows of first words, last words and types."""
    confidences: Floats
    joins_lists: bool = False

    def store(self, docs: Sequence[Doc], key: str) -> None:
        self.batch.write_filled(docs)
        self.batch.intern(self.types)
        firsts, lasts, types = self.spans
        columns = firsts, lasts, self.types.ids.take(types)
        group_type = WrittenGroup if all(map(is_parsed, filter(None, docs))) else UnparsedChunks
        attrs = {JOINS_LISTS: True} if self.joins_lists else {}
        store_batch(self.batch, docs, key, CHUNKS_KEY, columns, self.confidences, group_type, attrs)
        for doc in docs:
            doc.noun_chunks_iterator = doc.vocab.get_noun_chunks


class DsdmChunker(DecidingComponent[Chunker]):
    """Sets `doc.spans[spans_key]`, and the tags, lemmas and sentences that it had to fill in."""

    kind = "chunker"

    def __init__(
        self,
        vocab: Vocab,
        name: str = "dsdm_chunker",
        *,
        model: Architecture,
        spans_key: str = "chunks",
        annotate_ents: bool = False,
        tagger: str = "auto",
        threshold: float = 1.0,
        gain: Gains | None = None,
        scorer: Callable[..., dict[str, Any]] | None = None,
    ) -> None:
        super().__init__(vocab, name, model, scorer, threshold=threshold, gain=gain)
        self.spans_key = spans_key
        self.annotate_ents = annotate_ents
        self._tags = TagFallback(name, vocab.lang, tagger)
        self._adopt(None)

    @property
    def cfg(self) -> dict[str, Any]:
        """The settings that spaCy passes to the scorer."""
        return {"spans_key": self.spans_key, "annotate_ents": self.annotate_ents}

    def _adopt(self, weights: Chunker | None) -> None:
        super()._adopt(weights)
        self._install_hook(self.vocab)

    def _install_hook(self, vocab: Vocab) -> None:
        install_hook(vocab, self.spans_key, self._own is None or "NP" in self._own.labels)

    def _options(self) -> dict[str, Any]:
        return super()._options() | {"tagger": self._tags.setting}

    def predict(self, docs: Sequence[Doc]) -> ChunkPrediction:
        chunker = self._weights_for(docs)
        # Code that reads noun chunks expects parts of speech and lemmas with them.
        gives_lemmas = chunker.tags.name == "bundled"
        last = LEMMAS if gives_lemmas else TAGS
        batch = Batch(docs, last=last, skip_marks=chunker.architecture.skips_marks)
        self._tags.complete(chunker.tags, batch)
        spans, confidences = chunker.predict(batch.words, self._decision(chunker.class_names))
        if gives_lemmas and not is_full(batch.tokens[:, PARTS:]):
            fill_lemmas(batch, self.vocab.lang)
        return ChunkPrediction(batch, chunker.types, spans, confidences, chunker.joins_lists)

    def set_annotations(self, docs: Sequence[Doc], prediction: ChunkPrediction) -> None:
        for vocab in prediction.batch.vocabs:
            self._install_hook(vocab)
        prediction.store(docs, self.spans_key)
        if self.annotate_ents:
            for doc in docs:
                _add_entities(doc, read_bounds(doc.spans[self.spans_key]))

    def explain(self, span: Span) -> Explanation:
        from ..chunks.explain import explain_chunk

        chunker = self._weights_for([span.doc])
        batch = Batch([span.doc], skip_marks=chunker.architecture.skips_marks)
        self._tags.complete(chunker.tags, batch)
        start, end = batch.word_range(span)
        sentences = batch.words.bounds[:-1].searchsorted([start], "right") - 1
        items, words = batch.words.select(sentences[: end - start])
        if span.label_ not in chunker.labels or end - 1 not in items:
            raise DsdmError(
                f"{self.name!r} could not have made {span.text!r} a {span.label_} chunk."
            )
        chunk = Chunk(start - items[0], end - items[0], span.label_)
        return replace(explain_chunk(chunker, words, chunk, batch.string), text=span.text)

    def _gold_spans(self, doc: Doc) -> tuple[Iterable[Span], NDArray[np.bool_] | bool]:
        if self.spans_key in doc.spans:
            return doc.spans[self.spans_key], False
        if self.annotate_ents:
            return doc.ents, doc.to_array(ENT_IOB) == 0
        return (), True

    def _is_annotated(self, reference: Doc) -> bool:
        return len(reference) > 0 and (self.annotate_ents or self.spans_key in reference.spans)

    def _survey(self, gold: Gold, survey: Survey) -> None:
        survey.add("types", gold.count(gold.spans(self._gold_spans)[1]))
        self._tags.survey(gold, survey)

    def _create_weights(self, survey: Survey, **settings: Any) -> Chunker:
        types = survey.labels("types", settings.get("labels") or ())
        if not types:
            raise CorpusError(
                f"{self.name!r} cannot be trained: the corpus has no labels. It needs a column of "
                f"labels such as B-NP, trees, or spans in doc.spans[{self.spans_key!r}]. To learn "
                "doc.ents, set `annotate_ents` (--ents). spacy.Corpus.v1 drops spans unless "
                "`gold_preproc` is false and `max_length` is 0."
            )
        return Chunker.create(self.model, types, self._tags.create_source(survey))

    def _training_sets(self, weights: Chunker, gold: Gold) -> list[SequenceTrainingSet]:
        spans, type_ids = gold.spans(self._gold_spans)
        self._require_known(gold, type_ids, weights.types)
        tag_training_sets = self._tags.prepare(weights.tags, gold)
        return [weights.training_set(gold.batch.words, spans, type_ids), *tag_training_sets]


def _add_entities(doc: Doc, spans: Iterable[Bounds]) -> None:
    """Entities that are already there stay, and push out the spans that overlap them."""
    present = doc.ents
    taken = {i for entity in present for i in range(entity.start, entity.end)}
    added = [Span(doc, *span) for span in spans if taken.isdisjoint(range(*span[:2]))]
    doc.set_ents([*present, *added])
