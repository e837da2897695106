"""An entity recogniser's weights: a chunker that reads no tags, and may read the context."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...encoder.heads import ContextHead, head_state
from ...errors import DsdmError
from ...models.catalogue import model_from_state
from ...models.interface import Architecture, ModelSpec
from ...models.labels import Labels
from ...models.lattices import SpanLattice
from ...models.packed import require_version
from ...models.sequences import Sequences
from ...models.weight_file import State
from ..chunks.model import Chunker
from ..chunks.span_classes import SpanClasses
from ..tagging.sources import TagSource
from .templates import ENTITY_COLUMNS, GUESS_TEMPLATES, SPELLING_TEMPLATES

VERSION = 1
NO_TAGS = TagSource("none", Labels(()), None)
GUESS, GUESSED_TYPE = map(ENTITY_COLUMNS.index, ("guess", "guessed_type"))


@dataclass
class Recogniser(Chunker):
    context: ContextHead | None = None
    """Its scores are added, unless the table reads its guesses: those may have other labels."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._reads_guesses = any(map(self.model.spec.reads_column, ("guess", "guessed_type")))
        if self.context and not self._reads_guesses:
            self.context.require("entities", len(self.classes))

    @classmethod
    def untrained(
        cls, architecture: Architecture, types: Labels, context: ContextHead | None
    ) -> "Recogniser":
        templates, scheme = GUESS_TEMPLATES if context else SPELLING_TEMPLATES, architecture.scheme
        spec = ModelSpec(
            len(SpanClasses(types.names, scheme)), scheme == "bioes", templates, ENTITY_COLUMNS
        )
        model = architecture.create(spec)
        is_usable = model.spec.reads_column("guess") or model.spec.reads_column("guessed_type")
        return cls(types, model, NO_TAGS, context=context if is_usable else None)

    def visible(self, words: Sequences) -> tuple[Sequences, NDArray[np.intp] | None]:
        if not self.context:
            return words, None
        scores = self.context.score("entities", words)
        if not self._reads_guesses:
            return words.with_offsets(scores), None
        guesses = SpanLattice(scores, words.bounds).best(scores)
        words.columns[:, GUESS] = guesses + 1
        words.columns[:, GUESSED_TYPE] = np.where(
            guesses, (guesses - 1) % (scores.shape[1] // 4) + 2, 1
        )
        return Sequences(words.columns, words.bounds, words.lexeme), None

    def merged(self, other: Chunker) -> Chunker:
        raise DsdmError("Only counted models merge, and an entity recogniser is fitted.")

    def to_state(self) -> State:
        own = {"version": VERSION, "types": self.types.names, "model": self.model.to_state()}
        return own | head_state(self.context)

    @classmethod
    def from_state(cls, state: State) -> "Recogniser":
        require_version(state, VERSION)
        types = Labels(state["types"])
        n_classes = len(SpanClasses(types.names, state["model"]["settings"]["scheme"]))
        model = model_from_state(state["model"], n_classes, ENTITY_COLUMNS)
        return cls(types, model, NO_TAGS, context=ContextHead.find_in(state))
