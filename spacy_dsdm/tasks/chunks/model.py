"""A chunker's weights, and how they are learned and applied."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ...models.catalogue import model_from_state
from ...models.gain import Decision
from ...models.interface import Architecture, ModelSpec, SequenceModel
from ...models.labels import Labels
from ...models.papers.counting import merge_counts
from ...models.sequences import Floats, Hashes, Sequences
from ...models.training import SequenceTrainingSet
from ...models.weight_file import State
from ..tagging.sources import TagSource
from ..tagging.verbs import Verbs
from .span_classes import SpanClasses
from .templates import TEMPLATES, UNTAGGED_TEMPLATES

# Among a span group's `attrs`, this says that a list is one chunk.
JOINS_LISTS = "joins_lists"
# And this, that the spans are in `doc.ents` too.
ARE_ENTITIES = "are_entities"


@dataclass
class Chunker:
    types: Labels
    model: SequenceModel
    tags: TagSource
    joins_lists: bool = False
    """Whether "tents, maps and rope" is one chunk, as in CoNLL-2000, but three noun chunks."""
    classes: SpanClasses = field(init=False)
    _reads_fronted = False

    def __post_init__(self) -> None:
        self.classes = SpanClasses(self.types.names, self.model.architecture.scheme)
        self._verbs = Verbs(self.tags.known.names)
        self._reads_fronted = self.model.spec.reads_column("fronted")

    @classmethod
    def create(
        cls, architecture: Architecture, types: Labels, tags: TagSource, joins_lists: bool = False
    ) -> "Chunker":
        model = architecture.create(_spec(types, architecture.scheme, tags.name))
        return cls(types, model, tags, joins_lists)

    @property
    def architecture(self) -> Architecture:
        return self.model.architecture

    @property
    def is_trained(self) -> bool:
        return self.model.is_trained

    @property
    def labels(self) -> tuple[str, ...]:
        return self.types.names

    @property
    def class_names(self) -> tuple[str, ...]:
        return self.classes.names

    def visible(self, words: Sequences) -> tuple[Sequences, NDArray[np.intp] | None]:
        """The words that the model sees, and their places if it drops any."""
        self._verbs.fill_column(words, "tag", "verbs")
        if self._reads_fronted:
            self._verbs.fill_fronted(words)
        if not self.model.architecture.drops_words:
            return words, None
        kept = self.model.architecture.kept_items(words)
        return words.keeping(kept), kept

    def training_set(
        self, words: Sequences, spans: NDArray[np.intp], type_ids: Hashes
    ) -> SequenceTrainingSet:
        words, kept = self.visible(words)
        if kept is not None:
            spans, type_ids = spans[kept], type_ids[kept]
        gold = self.classes.encode(spans, self.types.classes(type_ids), words.bounds)
        return SequenceTrainingSet(self.model, words, gold)

    def predict(self, words: Sequences, decision: Decision) -> tuple[NDArray[np.int32], Floats]:
        """The chunks, as rows of first words, last words and types, and their confidences."""
        words, kept = self.visible(words)
        spans, confidences = self.decode(words, decision)
        if kept is not None:
            spans[:2] = kept[spans[:2]]
        return spans, confidences

    def decode(self, words: Sequences, decision: Decision) -> tuple[NDArray[np.int32], Floats]:
        """As `predict`, among the visible words."""
        classes, confidences, is_clear = self.model.decide(words, decision)
        spans, confidences = self.classes.decode(classes, confidences, words.bounds)
        if is_clear is not None:
            is_sure = self.classes.decode(classes, is_clear, words.bounds)[1] > 0
            spans, confidences = spans[:, is_sure], confidences[is_sure]
        return spans, confidences

    def merged(self, other: "Chunker") -> "Chunker":
        """With both chunkers' counts, and this one's tagger."""
        scheme, types = self.model.architecture.scheme, self.types.union(other.types)
        model = merge_counts(
            [(chunker.model, chunker.class_names) for chunker in (self, other)],
            _spec(types, scheme, self.tags.name),
            SpanClasses(types.names, scheme).names,
        )
        known = self.tags.known.union(other.tags.known)
        return Chunker(types, model, replace(self.tags, known=known))

    def to_state(self) -> State:
        own = {"types": self.types.names, "model": self.model.to_state()}
        return own | self.tags.to_state() | ({"joins_lists": True} if self.joins_lists else {})

    @classmethod
    def from_state(cls, state: State) -> "Chunker":
        types = Labels(state["types"])
        scheme = state["model"]["settings"].get("scheme", "bioes")
        return cls(
            types,
            model_from_state(state["model"], len(SpanClasses(types.names, scheme))),
            TagSource.from_state(state),
            bool(state.get("joins_lists")),
        )


def _spec(types: Labels, scheme: str, tag_source: str) -> ModelSpec:
    templates = UNTAGGED_TEMPLATES if tag_source == "none" else TEMPLATES
    return ModelSpec(len(SpanClasses(types.names, scheme)), scheme == "bioes", templates)
