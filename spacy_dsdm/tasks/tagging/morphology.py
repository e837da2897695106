"""Morphological features learned from a treebank, in any language.

Each feature has a small model of its own: some languages have thousands of combinations.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from spacy.strings import get_string_id

from ...kernels.core.sparse import hash_rows
from ...lang.schemes import NO_FEATURES
from ...models.catalogue import model_from_state
from ...models.fitted import Dsdm
from ...models.interface import ModelSpec, SequenceModel
from ...models.sequences import UNKNOWN, Hashes, Sequences
from ...models.training import SequenceTrainingSet
from ...models.weight_file import State
from .templates import FEATURE_TEMPLATES

VERSION = 1
FEATURE_MODEL = Dsdm(margin=1, temperature=1, dropout=0.1, prune=0.2)
FEATURE_EPOCHS = 5


def read_features(text: str) -> dict[str, str]:
    pairs = (feature.partition("=") for feature in text.split("|"))
    return {name: value for name, _, value in pairs if value}


@dataclass
class MorphFeature:
    name: str
    values: tuple[str, ...]
    """The model's classes. The first is empty, for a word without the feature."""
    model: SequenceModel


@dataclass
class Morphologizer:
    features: list[MorphFeature]

    @classmethod
    def create(cls, analyses: Iterable[str]) -> "Morphologizer | None":
        """Untrained, for the features in analyses such as Case=Nom|Number=Sing; None if none."""
        values: dict[str, set[str]] = defaultdict(lambda: {""})
        for analysis in analyses:
            for name, value in read_features(analysis).items():
                values[name].add(value)
        features = [
            MorphFeature(
                name,
                tuple(sorted(own)),
                FEATURE_MODEL.create(ModelSpec(len(own), False, FEATURE_TEMPLATES)),
            )
            for name, own in sorted(values.items())
        ]
        return cls(features) if features else None

    @property
    def is_trained(self) -> bool:
        return self.features[0].model.is_trained

    def training_sets(
        self, tagged_words: Sequences, gold: Hashes, string: Callable[[int], str]
    ) -> list[SequenceTrainingSet]:
        """`gold` has each word's analysis as a string id, or 0 where it is unknown."""
        ids, places = np.unique(gold, return_inverse=True)
        analyses = [read_features(string(one)) if one else None for one in ids.tolist()]
        sets = []
        for feature in self.features:
            numbers = {value: number for number, value in enumerate(feature.values)}
            values = [None if own is None else own.get(feature.name, "") for own in analyses]
            classes = [UNKNOWN if v is None else numbers.get(v, UNKNOWN) for v in values]
            own_gold = np.array(classes, np.int32)[places]
            sets.append(SequenceTrainingSet(feature.model, tagged_words, own_gold, FEATURE_EPOCHS))
        return sets

    def predict(self, tagged_words: Sequences) -> tuple[Hashes, list[str]]:
        """Each word's features as a string id, and those strings."""
        classes = np.stack([one.model.predict(tagged_words) for one in self.features], axis=1)
        _, firsts, places = np.unique(hash_rows(classes), return_index=True, return_inverse=True)
        analyses = list(map(self._spell, classes[firsts].tolist()))
        return np.array(list(map(get_string_id, analyses)), np.uint64)[places], analyses

    def _spell(self, classes: list[int]) -> str:
        """In the order that spaCy keeps them in, since the string's id is the analysis's too."""
        pairs = zip(self.features, classes, strict=True)
        present = sorted(f"{one.name}={one.values[number]}" for one, number in pairs if number)
        return "|".join(present) or NO_FEATURES

    def to_state(self) -> State:
        features = [(one.name, one.values, one.model.to_state()) for one in self.features]
        return {"version": VERSION, "features": features}

    @classmethod
    def from_state(cls, state: State) -> "Morphologizer":
        if state["version"] > VERSION:
            raise ValueError("its morphological features are a newer release's. Upgrade spacy-dsdm")
        features = [
            MorphFeature(str(name), tuple(map(str, values)), model_from_state(model, len(values)))
            for name, values, model in state["features"]
        ]
        if not features:
            raise ValueError("its list of morphological features is empty")
        return cls(features)
