"""Chunks: flat spans of any kind."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import ENT_IOB
from spacy.tokens import Doc, Span

from ...errors import CorpusError
from ...models.statistics import CorpusStatistics
from ...models.training import SequenceTrainingSet
from ..gold import Gold
from ..layers import CHUNKS_KEY, LEMMAS, POS, Layers, Spans
from ..need import Need
from ..tagging.reading import TagReadingTask, tag_needs
from ..task import DecidingTask, Measures
from .model import ARE_ENTITIES, JOINS_LISTS, Chunker


@dataclass(frozen=True, kw_only=True)
class Chunking(DecidingTask[Chunker], TagReadingTask[Chunker]):
    name, weights_type = "chunker", Chunker
    gives = (CHUNKS_KEY,)
    learns = f"noun chunks or doc.spans[{CHUNKS_KEY!r}]"
    measures = Measures(
        {
            **{f"span_{measure}": f"spans_{CHUNKS_KEY}_{measure}" for measure in "fpr"},
            **{f"token_{measure}": f"spans_{CHUNKS_KEY}_token_{measure}" for measure in "fpr"},
        },
        agreement=(f"spans_{CHUNKS_KEY}_f",),
        given=("tags",),
    )

    spans_key: str = CHUNKS_KEY
    annotate_ents: bool = False
    context: bool = False

    def needs(self, weights: Chunker) -> Sequence[Need]:
        """Code that reads noun chunks expects parts of speech and lemmas with them."""
        return tag_needs(weights.tags, POS, LEMMAS)

    def predict(self, weights: Chunker, layers: Layers) -> None:
        (firsts, lasts, types), scores = weights.predict(layers.words, self.decision(weights))
        attrs = {JOINS_LISTS: True} if weights.joins_lists else {}
        attrs |= {ARE_ENTITIES: True} if self.annotate_ents else {}
        labels = [weights.types.ids.take(types)]
        layers.spans[CHUNKS_KEY] = Spans(firsts, lasts, labels, scores, attrs)
        layers.intern(weights.types)

    def _gold_spans(self, doc: Doc) -> tuple[Iterable[Span], NDArray[np.bool_] | bool]:
        if self.spans_key in doc.spans:
            return doc.spans[self.spans_key], False
        if self.annotate_ents:
            return doc.ents, doc.to_array(ENT_IOB) == 0
        return (), True

    def is_annotated(self, reference: Doc) -> bool:
        return len(reference) > 0 and (self.annotate_ents or self.spans_key in reference.spans)

    def count(self, gold: Gold, statistics: CorpusStatistics) -> None:
        statistics.add("types", gold.count(gold.spans(self._gold_spans)[1]))
        self.count_tags(gold, statistics)

    def create(self, statistics: CorpusStatistics, **options: Any) -> Chunker:
        """options: labels, and joins_lists."""
        types = statistics.labels("types", options.get("labels") or ())
        if not types:
            raise CorpusError(
                f"{self.component!r} cannot be trained: the corpus has no labels. It needs a "
                "column of "
                f"labels such as B-NP, trees, or spans in doc.spans[{self.spans_key!r}]. To learn "
                "doc.ents, set `annotate_ents` (--ents). spacy.Corpus.v1 drops spans unless "
                "`gold_preproc` is false and `max_length` is 0."
            )
        return Chunker.create(
            self.model, types, self.create_source(statistics), options.get("joins_lists", False)
        )

    def training_sets(self, weights: Chunker, gold: Gold) -> list[SequenceTrainingSet]:
        spans, type_ids = gold.spans(self._gold_spans)
        self.require_known(gold, type_ids, weights.types)
        tag_training_sets = self.prepare_tags(weights.tags, gold)
        return [weights.training_set(gold.words, spans, type_ids), *tag_training_sets]
