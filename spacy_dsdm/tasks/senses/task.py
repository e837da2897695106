"""Word senses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from ...choices import check_flag
from ...errors import CorpusError, DsdmError
from ...lang import ENGLISH
from ...models.bundled import once
from ...models.sequences import Classes, Floats
from ...models.statistics import CorpusStatistics
from ...models.training import TrainingSet
from ...models.weight_file import State
from ..gold import Gold
from ..layers import CHUNKS_KEY, LEMMAS, POS, SENSES_KEY, Layers, Spans
from ..need import Need, context_needs
from ..task import Measures, TrainableTask
from . import features
from . import gold as gold_senses
from .exclusions import barred_senses, check_barred, check_pinned
from .expressions import Expressions, Words
from .inventory import Inventory
from .model import Disambiguator
from .own_senses import learn_inventory

# Other languages do without.
ENGLISH_NEEDS = (Need(POS), Need(LEMMAS))


def check_multiword(value: Any) -> bool:
    return check_flag("multiword", value)


def check_confidence(value: Any) -> float:
    if not isinstance(value, int | float | np.floating) or not 0 <= value <= 1:
        raise DsdmError(f"min_confidence must be a number from 0 to 1; received {value!r}.")
    return float(value)


@dataclass(frozen=True, kw_only=True)
class Disambiguation(TrainableTask[Disambiguator]):
    name, weights_type = "wsd", Disambiguator
    gives = (SENSES_KEY,)
    learns = f"doc.spans[{SENSES_KEY!r}]"
    measures = Measures(
        {
            "accuracy": "senses_acc",
            "equal_prior_accuracy": "senses_equal_prior_acc",
            "f": "senses_f",
        },
        agreement=("senses_f",),
        given=("tags", "lemmas"),
        unit="Docs",
    )
    models = ("dsdm", "counted", "revised", "maxent")
    columns = features.FEATURE_COLUMNS
    checks = {  # noqa: RUF012
        "multiword": check_multiword,
        "min_confidence": check_confidence,
        "pin": check_pinned,
        "bar": check_barred,
    }

    spans_key: str = SENSES_KEY
    multiword: bool = True
    min_confidence: float = 0.0
    pin: Mapping[str, str] = field(default_factory=dict)
    bar: Sequence[str] = ()

    @classmethod
    def build_bundled(cls, lang: str, state: State) -> Disambiguator:
        if state.get("extends"):
            return cls(lang=lang, context=False).bundled().extended(state)
        return Disambiguator.from_state(state)

    def needs(self, weights: Disambiguator) -> Sequence[Need]:
        needs = ENGLISH_NEEDS if weights.is_english else (Need(LEMMAS, is_optional=True),)
        return (*needs, *[Need(CHUNKS_KEY)] * weights.needs_heads, *context_needs(weights.context))

    def find_expressions(self, weights: Disambiguator, layers: Layers) -> Expressions:
        words = Words.read(layers, weights.is_english, weights.needs_heads)
        return weights.find_expressions(words, self.multiword, _word_classes(weights))

    def predict(self, weights: Disambiguator, layers: Layers) -> None:
        expressions = self.find_expressions(weights, layers)
        targets, senses, confidences = weights.predict(expressions, self.barred(weights))
        if self.min_confidence:
            is_sure = confidences >= self.min_confidence
            targets, senses, confidences = targets[is_sure], senses[is_sure], confidences[is_sure]
        give_senses(layers, expressions, targets, senses, confidences)

    def barred(self, weights: Disambiguator) -> NDArray[np.bool_] | None:
        """For each sense, whether `pin` or `bar` rules it out."""
        return self._barred(weights.inventory) if self.pin or self.bar else None

    @cached_property
    def _barred(self) -> Callable[[Inventory], NDArray[np.bool_]]:
        return lru_cache(maxsize=1)(partial(barred_senses, bar=self.bar, pin=self.pin))

    def is_annotated(self, reference: Doc) -> bool:
        return bool(reference.spans.get(self.spans_key))

    def count(self, gold: Gold, statistics: CorpusStatistics) -> None:
        gold_senses.borrow_annotation(gold)
        gold.supply(ENGLISH_NEEDS if self.lang == ENGLISH else ())
        tagged = gold_senses.read_tagged(gold, self.spans_key)
        statistics.add("uses", gold_senses.uses(gold.layers, tagged))

    def create(self, statistics: CorpusStatistics, **options: Any) -> Disambiguator:
        """With WordNet's senses if the corpus uses them, or else with its own."""
        if not statistics["uses"]:
            raise CorpusError(
                f"{self.component!r} cannot be trained: the corpus has no senses. It needs rows of "
                f"text, target and sense, or spans in doc.spans[{self.spans_key!r}]. "
                "spacy.Corpus.v1 drops spans unless `gold_preproc` is false and `max_length` is 0."
            )
        is_english = self.lang == ENGLISH
        if is_english and gold_senses.are_wordnet_keys(statistics["uses"]):
            bundled = Disambiguation(context=False).bundled()
            knowledge = bundled.evidence.knowledge if bundled.evidence else None
            return Disambiguator(self.model, bundled.inventory, True, knowledge)
        inventory = learn_inventory(statistics["uses"], options.get("labels") or ())
        return Disambiguator(self.model, inventory, is_english)

    def training_sets(self, weights: Disambiguator, gold: Gold) -> list[TrainingSet]:
        gold_senses.borrow_annotation(gold)
        gold.supply(self.needs(weights))
        words = Words.read(gold.layers, weights.is_english, weights.needs_heads)
        tagged = gold_senses.read_tagged(gold, self.spans_key)
        senses = gold_senses.number_gold(gold.layers, tagged, weights.inventory, self.component)
        labelled = weights.gold_choices(words, senses, self.multiword, _word_classes(weights))
        return [weights.training_set(*labelled)]


@once
def wordnet() -> Inventory:
    return Disambiguation(context=False).bundled().inventory


def give_senses(
    layers: Layers, expressions: Expressions, targets: Classes, senses: Classes, scores: Floats
) -> None:
    inventory = expressions.inventory
    synsets = inventory.synsets.take(senses)
    numbers = inventory.classes[0].take(synsets), senses, synsets
    names = inventory.supersenses, inventory.names, inventory.synset_names
    ids = list(map(layers.intern_chosen, inventory.string_ids, names, numbers))
    edges = expressions.first.take(targets), expressions.last.take(targets)
    layers.spans[SENSES_KEY] = Spans(*edges, ids, scores)


def _word_classes(weights: Disambiguator) -> Inventory | None:
    """A user's own senses borrow WordNet's classes for the words around them."""
    if weights.inventory.is_wordnet:
        return weights.inventory
    return wordnet() if weights.is_english else None
