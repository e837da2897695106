"""The `dsdm_chunker` component."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import ENT_IOB, SENT_START, TAG
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.vocab import Vocab

from ..chunks.chunker import TAG_SOURCES, Chunker
from ..errors import CorpusError, DsdmError
from ..models.fitted import Dsdm
from ..models.gain import Gains
from ..models.interface import Architecture
from ..models.labels import Labels
from ..models.sequences import COLUMN, Floats, Hashes
from ..models.training import Lesson
from ..tagging.tagger import Tagger
from . import stored
from .base import Component
from .batch import SPACE_TAG, SPACE_TAG_ID, STARTS, TAGS, Batch
from .chunk_access import install_hook
from .gold import Gold
from .span_groups import store_spans

OWN_TAGGER_EPOCHS = 4
NO_LABELS = Labels(())


@dataclass
class ChunkPrediction:
    batch: Batch
    types: Labels
    spans: NDArray[np.int32]
    """Rows of first words, last words and types."""
    confidences: Floats
    tags: Hashes | None
    """Each word's tag, if any had to be predicted."""
    tag_names: tuple[str, ...]


class DsdmChunker(Component[Chunker]):
    """Sets `doc.spans[spans_key]`, and the tags and sentence starts that it had to supply."""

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
        if tagger not in ("auto", *TAG_SOURCES):
            raise DsdmError(
                f"The `tagger` setting of {name!r} must be one of auto, {', '.join(TAG_SOURCES)}; "
                f"received {tagger!r}."
            )
        super().__init__(vocab, name, model, scorer, threshold, gain)
        self.spans_key = spans_key
        self.annotate_ents = annotate_ents
        self._tagger_setting = tagger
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

    def predict(self, docs: Sequence[Doc]) -> ChunkPrediction:
        chunker = self._weights_for(docs)
        batch = Batch(docs)
        tags, tag_names = self._complete_tags(chunker, batch)
        spans, confidences = chunker.predict(
            batch.words, self._decision.resolve(chunker.class_names)
        )
        return ChunkPrediction(batch, chunker.types, spans, confidences, tags, tag_names)

    def _complete_tags(
        self, chunker: Chunker, batch: Batch
    ) -> tuple[Hashes | None, tuple[str, ...]]:
        tags = batch.words.views[:, COLUMN["tag"]]
        if chunker.tag_source == "upstream" and not tags.all():
            raise DsdmError(
                f"{self.name!r} takes its tags from upstream, but a Doc has none. Put a tagger "
                "before it, and in training list that tagger in `annotating_components`."
            )
        if chunker.tag_source in ("upstream", "none"):
            return None, ()
        if chunker.known_tags.index.has_all(tags):
            return None, ()
        tagger = chunker.tagger or stored.bundled("tagger", self.vocab.lang)
        return tagger.complete_tags(batch.words, chunker.known_tags), tagger.labels

    def set_annotations(self, docs: Sequence[Doc], prediction: ChunkPrediction) -> None:
        batch = prediction.batch
        _write_supplied(docs, prediction)
        batch.intern(prediction.types.names)
        for vocab in batch.vocabs:
            self._install_hook(vocab)
        edges = batch.positions.take(prediction.spans[:2])
        bounds = edges[0].searchsorted(batch.doc_bounds)
        edges[1] += 1
        if len(docs) > 1:
            edges -= batch.doc_bounds[:-1].repeat(np.diff(bounds))
        starts, ends = edges.tolist()
        labels = prediction.types.ids.take(prediction.spans[2]).tolist()
        cuts = bounds.tolist()
        for doc, own in zip(docs, map(slice, cuts, cuts[1:]), strict=True):
            columns = starts[own], ends[own], labels[own]
            store_spans(doc, self.spans_key, columns, prediction.confidences[own].copy())
            doc.noun_chunks_iterator = doc.vocab.get_noun_chunks
            if self.annotate_ents:
                _add_entities(doc, doc.spans[self.spans_key])

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        labels: list[str] | None = None,
    ) -> None:
        """Start afresh with the corpus's span labels, and any further `labels`."""
        self._initialize(get_examples, labels=labels)

    def _gold_spans(self, doc: Doc) -> tuple[Iterable[Span], NDArray[np.bool_] | bool]:
        if self.spans_key in doc.spans:
            return doc.spans[self.spans_key], False
        if self.annotate_ents:
            return doc.ents, doc.to_array(ENT_IOB) == 0
        return (), True

    def _create_weights(self, gold: Gold, **settings: Any) -> Chunker:
        types = gold.labels(gold.spans(self._gold_spans)[1], settings.get("labels") or ())
        if not types:
            raise CorpusError(
                f"{self.name!r} cannot be trained: the corpus has no labels. It needs a column of "
                f"labels such as B-NP, trees, or spans in doc.spans[{self.spans_key!r}]. To learn "
                "doc.ents, set `annotate_ents` (--ents). spacy.Corpus.v1 drops spans unless "
                "`gold_preproc` is false and `max_length` is 0."
            )
        source = self._choose_tag_source(gold)
        known_tags, tagger = gold.labels(gold.tags), None
        if source == "own":
            words = gold.batch.words
            tagger = Tagger.create(Dsdm(), words, gold.tags, known_tags, NO_LABELS, [])
        elif source == "bundled":
            supplied = stored.bundled("tagger", self.vocab.lang).labels
            known_tags = gold.labels(gold.tags, supplied)
        return Chunker.create(self.model, types, source, known_tags, tagger)

    def _choose_tag_source(self, gold: Gold) -> str:
        has_tags = bool(gold.tags.any())
        if self._tagger_setting == "own" and not has_tags:
            raise CorpusError(f"{self.name!r} cannot train its own tagger: the corpus has no tags.")
        if self._tagger_setting != "auto":
            return self._tagger_setting
        if has_tags:
            return "own"
        return "bundled" if self.vocab.lang == stored.BUNDLED_LANGUAGE else "none"

    def _lessons(self, weights: Chunker, gold: Gold) -> list[Lesson]:
        spans, type_ids = gold.spans(self._gold_spans)
        self._require_known(gold, type_ids, weights.types)
        words = gold.batch.words
        # Tags predicted upstream come first, as the chunker will meet their mistakes later too.
        tags = words.views[:, COLUMN["tag"]]
        usable = tags != 0 if weights.tag_source == "upstream" else weights.known_tags.contain(tags)
        tags[~usable] = gold.tags[~usable]
        if weights.tag_source == "bundled" or not tags.any():
            self._complete_tags(weights, gold.batch)
        lessons = [weights.lesson(words, spans, type_ids)]
        if weights.tagger:
            lesson = weights.tagger.tag_lesson(words, gold.tags)
            lessons.append(replace(lesson, max_epochs=OWN_TAGGER_EPOCHS))
        return lessons


def _write_supplied(docs: Sequence[Doc], prediction: ChunkPrediction) -> None:
    """Later components then find the tags and sentences ready. No present value changes."""
    batch = prediction.batch
    if prediction.tags is None and not batch.found_sentences:
        return
    values = batch.tokens[:, STARTS : TAGS + 1].copy()
    if prediction.tags is not None:
        batch.intern((SPACE_TAG, *prediction.tag_names))
        tags = values[:, 1]
        np.copyto(tags, batch.per_token(prediction.tags, SPACE_TAG_ID), where=tags == 0)
    batch.write(docs, [SENT_START, TAG], values)


def _add_entities(doc: Doc, spans: Iterable[Span]) -> None:
    """Entities that are already there stay, and push out the spans that overlap them."""
    present = doc.ents
    taken = {i for entity in present for i in range(entity.start, entity.end)}
    added = [span for span in spans if taken.isdisjoint(range(span.start, span.end))]
    doc.set_ents([*present, *added])
