"""The `dsdm_ner` component."""

from spacy.tokens import Span

from ..engine.running import inputs
from ..explanations import Evidence, Explanation
from ..tasks.chunks.iob import Chunk
from ..tasks.entities.consistency import STRONG_EVIDENCE
from ..tasks.entities.model import Recogniser
from ..tasks.entities.task import EntityRecognition
from ..tasks.layers import ENTITIES_KEY
from .pipe import Setting
from .trainable import DecidingComponent


class DsdmNer(DecidingComponent[Recogniser]):
    """Adds to `doc.ents`, and keeps its confidences in `doc.spans["entities"]`."""

    task_type = EntityRecognition
    spans_key = ENTITIES_KEY
    consistent = Setting[bool]()
    """Whether a name keeps one label through a Doc."""

    def explain(self, span: Span) -> Explanation:
        from ..tasks.chunks.explain import explain_chunk

        weights = self.weights_for([span.doc])
        batch = inputs(self.task, weights, span.doc)
        start, end = batch.word_range(span)
        why = explain_chunk(weights, batch, Chunk(start, end, span.label_), span.text)
        spans, _ = weights.decode(weights.visible(batch.words)[0], self.task.decision(weights))
        own_labels = {(first, last + 1): weights.labels[i] for first, last, i in spans.T.tolist()}
        if not self.consistent or own_labels.get((start, end), span.label_) == span.label_:
            return why
        evidence = [
            *why.evidence,
            Evidence("the name's label elsewhere in the text", STRONG_EVIDENCE),
        ]
        return Explanation.of(
            why.text, why.choice, why.runner_up, why.difference + STRONG_EVIDENCE, evidence
        )
