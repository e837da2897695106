"""Named entities, dates and amounts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import ENT_IOB
from spacy.tokens import Doc, Span

from ...choices import check_flag
from ...errors import CorpusError
from ...models.statistics import CorpusStatistics
from ...models.training import SequenceTrainingSet
from ..gold import Gold
from ..layers import ENTITIES_KEY, Layers, Spans
from ..need import Need, context_needs
from ..task import DecidingTask, Measures
from .consistency import agree_on_names
from .model import Recogniser
from .templates import ENTITY_COLUMNS


@dataclass(frozen=True, kw_only=True)
class EntityRecognition(DecidingTask[Recogniser]):
    name, weights_type = "ner", Recogniser
    gives = (ENTITIES_KEY,)
    learns = "entities"
    measures = Measures({measure: f"ents_{measure}" for measure in "fpr"}, agreement=("ents_f",))
    models, columns = ("dsdm",), ENTITY_COLUMNS
    checks = DecidingTask.checks | {"consistent": partial(check_flag, "consistent")}

    consistent: bool = True

    def needs(self, weights: Recogniser) -> Sequence[Need]:
        return context_needs(weights.context)

    def predict(self, weights: Recogniser, layers: Layers) -> None:
        words = weights.visible(layers.words)[0]
        spans, scores = weights.decode(words, self.decision(weights))
        if self.consistent and len(scores) > 1:
            agree_on_names(weights, words, layers.text_bounds, spans, scores)
        layers.spans[ENTITIES_KEY] = Spans(
            spans[0], spans[1], [weights.types.ids.take(spans[2])], scores
        )
        layers.intern(weights.types)

    def is_annotated(self, reference: Doc) -> bool:
        return len(reference) > 0 and reference.has_annotation(ENT_IOB)

    def count(self, gold: Gold, statistics: CorpusStatistics) -> None:
        statistics.add("types", gold.count(gold.spans(gold_entities)[1]))

    def create(self, statistics: CorpusStatistics, **options: Any) -> Recogniser:
        """options: labels."""
        if not (types := statistics.labels("types", options.get("labels") or ())):
            raise CorpusError(
                f"{self.component!r} cannot be trained: the corpus has no entities. It needs a "
                "column of labels such as B-PER, spans from a labelling tool, or doc.ents. "
                "A file's only such column is read as chunks, unless it is named, as in "
                "`--columns word,entity`."
            )
        context = self.bundled().context if self.context and self.has_bundled else None
        return Recogniser.untrained(self.model, types, context)

    def training_sets(self, weights: Recogniser, gold: Gold) -> list[SequenceTrainingSet]:
        spans, type_ids = gold.spans(gold_entities)
        self.require_known(gold, type_ids, weights.types)
        gold.supply(self.needs(weights))
        return [weights.training_set(gold.words, spans, type_ids)]


def gold_entities(doc: Doc) -> tuple[Iterable[Span], NDArray[np.bool_]]:
    return doc.ents, doc.to_array(ENT_IOB) == 0
