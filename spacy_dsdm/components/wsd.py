"""The `dsdm_wsd` component."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from ..errors import CorpusError, DsdmError
from ..explanations import Explanation
from ..kernels.core.groups import intern_chosen, locate
from ..models.interface import Architecture
from ..models.sequences import Classes, Floats
from ..models.survey import Survey
from ..models.training import TrainingSet
from ..senses import features
from ..senses.explain import explain_sense
from ..senses.expressions import Expressions
from ..senses.inventory import Inventory
from ..senses.model import Disambiguator
from ..senses.own_senses import learn_inventory
from .base import stored
from .base.component import Component
from .base.settings import Setting
from .doc.batch import LEMMAS, Batch
from .doc.keys import SENSES_KEY
from .doc.senses import install_getters
from .doc.span_groups import store_batch, stored_spans
from .fallback.sense_words import read_words
from .gold import senses as gold_senses
from .gold.alignment import Gold


@dataclass
class SensePrediction:
    batch: Batch
    inventory: Inventory
    edges: tuple[Classes, Classes]
    """First words and last words."""
    senses: Classes
    confidences: Floats

    def store(self, docs: Sequence[Doc], key: str) -> None:
        batch, inventory = self.batch, self.inventory
        batch.write_filled(docs)
        install_getters()  # A worker process may have the component without having made it.
        synsets = inventory.synsets.take(self.senses)
        numbers = inventory.classes[0].take(synsets), self.senses, synsets
        names = inventory.supersenses, inventory.names, inventory.synset_names
        for vocab in batch.vocabs:
            intern = partial(intern_chosen, vocab.strings)
            ids = list(map(intern, inventory.string_ids, names, numbers))
        store_batch(batch, docs, key, SENSES_KEY, [*self.edges, *ids], self.confidences)


def _check_multiword(value: Any) -> bool:
    if not isinstance(value, bool):
        raise DsdmError(f"multiword must be true or false; received {value!r}.")
    return value


def _check_confidence(value: Any) -> float:
    if not isinstance(value, int | float | np.floating) or not 0 <= value <= 1:
        raise DsdmError(f"min_confidence must be a number from 0 to 1; received {value!r}.")
    return float(value)


def _bundled() -> Disambiguator:
    return stored.bundled("wsd", stored.BUNDLED_LANGUAGE)


class DsdmWsd(Component[Disambiguator]):
    """Sets `doc.spans[spans_key]`, and the tags, lemmas and sentence starts that it filled in."""

    kind = "wsd"
    models = ("dsdm", "counted", "revised", "maxent")
    views = features.VIEWS
    setting_checks = {"multiword": _check_multiword, "min_confidence": _check_confidence}  # noqa: RUF012
    multiword = Setting[bool]()
    """Whether several tokens can take one sense together."""
    min_confidence = Setting[float]()
    """A word whose best sense is less probable gets none."""

    def __init__(
        self,
        vocab: Vocab,
        name: str = "dsdm_wsd",
        *,
        model: Architecture,
        spans_key: str = SENSES_KEY,
        multiword: bool = True,
        min_confidence: float = 0.0,
        scorer: Callable[..., dict[str, Any]] | None = None,
    ) -> None:
        super().__init__(
            vocab, name, model, scorer, multiword=multiword, min_confidence=min_confidence
        )
        self.spans_key = spans_key
        install_getters()

    @property
    def cfg(self) -> dict[str, Any]:
        """The settings that spaCy passes to the scorer."""
        return {"spans_key": self.spans_key}

    def _wordnet(self, weights: Disambiguator) -> Inventory | None:
        """A user's own senses borrow WordNet's classes for the words around them."""
        if weights.inventory.is_wordnet:
            return weights.inventory
        return _bundled().inventory if weights.is_english else None

    def _read(self, weights: Disambiguator, docs: Sequence[Doc]) -> tuple[Batch, Expressions]:
        batch = Batch(docs, last=LEMMAS, skip_marks=weights.architecture.skips_marks)
        words = read_words(batch, weights.is_english, weights.needs_heads)
        return batch, weights.find_expressions(words, self.multiword, self._wordnet(weights))

    def predict(self, docs: Sequence[Doc]) -> SensePrediction:
        weights = self._weights_for(docs)
        batch, expressions = self._read(weights, docs)
        targets, senses, confidences = weights.predict(expressions)
        if self.min_confidence:
            is_sure = confidences >= self.min_confidence
            targets, senses, confidences = targets[is_sure], senses[is_sure], confidences[is_sure]
        edges = expressions.first.take(targets), expressions.last.take(targets)
        return SensePrediction(batch, weights.inventory, edges, senses, confidences)

    def set_annotations(self, docs: Sequence[Doc], prediction: SensePrediction) -> None:
        prediction.store(docs, self.spans_key)

    def explain(self, span: Span) -> Explanation:
        """Why a span of this component's group has its sense, and not the next best."""
        doc = span.doc
        weights = self._weights_for([doc])
        batch, expressions = self._read(weights, [doc])
        starts, ends = locate(expressions.first, expressions.last, batch.positions, batch.kinds)
        group = stored_spans(doc, self.spans_key) if self.spans_key in doc.spans else ()
        given = [one.kb_id_ for one in group if (one.start, one.end) == (span.start, span.end)]
        found = np.flatnonzero(
            (starts == span.start) & (ends == span.end) & (expressions.entries >= 0)
        )

        def text(expression: int) -> str:
            return doc[starts[expression] : ends[expression]].text

        for sense in weights.inventory.candidates(expressions.entries[found])[0].tolist():
            if weights.inventory.names[sense] in given:
                return explain_sense(weights, expressions, int(found[0]), sense, text)
        raise DsdmError(
            f"{self.name!r} gave {span.text!r} no sense, or the Doc has changed since. Run the "
            f"component, and pass a span of doc.spans[{self.spans_key!r}]."
        )

    def _is_annotated(self, reference: Doc) -> bool:
        return bool(reference.spans.get(self.spans_key))

    def _survey(self, gold: Gold, survey: Survey) -> None:
        gold_senses.borrow_annotation(gold)
        # For the lemmas that it fills in.
        read_words(gold.batch, self.vocab.lang == stored.BUNDLED_LANGUAGE)
        tagged = gold_senses.read_tagged(gold, self.spans_key)
        survey.add("uses", gold_senses.uses(gold.batch, tagged))

    def _create_weights(self, survey: Survey, **settings: Any) -> Disambiguator:
        """With WordNet's senses if the corpus uses them, or else with its own."""
        if not survey["uses"]:
            raise CorpusError(
                f"{self.name!r} cannot be trained: the corpus has no senses. It needs rows of "
                f"text, target and sense, or spans in doc.spans[{self.spans_key!r}]. "
                "spacy.Corpus.v1 drops spans unless `gold_preproc` is false and `max_length` is 0."
            )
        is_english = self.vocab.lang == stored.BUNDLED_LANGUAGE
        if is_english and gold_senses.are_wordnet_keys(survey["uses"]):
            bundled = _bundled()
            knowledge = bundled.evidence.knowledge if bundled.evidence else None
            return Disambiguator(self.model, bundled.inventory, True, knowledge)
        inventory = learn_inventory(survey["uses"], settings.get("labels") or ())
        return Disambiguator(self.model, inventory, is_english)

    def _training_sets(self, weights: Disambiguator, gold: Gold) -> list[TrainingSet]:
        gold_senses.borrow_annotation(gold)
        words = read_words(gold.batch, weights.is_english, weights.needs_heads)
        tagged = gold_senses.read_tagged(gold, self.spans_key)
        senses = gold_senses.number_gold(gold.batch, tagged, weights.inventory, self.name)
        labelled = weights.gold_choices(words, senses, self.multiword, self._wordnet(weights))
        return [weights.training_set(*labelled)]
