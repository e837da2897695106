"""What making events needs beyond the frames: what verbs imply, and a table for confidences."""

from dataclasses import dataclass

from ...models.catalogue import model_from_state
from ...models.interface import SequenceModel
from ...models.packed import require_version
from ...models.weight_file import State
from .confidence import EVENT_COLUMNS
from .status import CONSTRUCTIONS, IMPLICATIONS, Implications

VERSION = 1


@dataclass
class EventModel:
    implications: Implications
    confidence: SequenceModel

    def to_state(self) -> State:
        return {
            "version": VERSION,
            "implications": self.implications,
            "confidence": self.confidence.to_state(),
        }

    @classmethod
    def from_state(cls, state: State) -> "EventModel":
        require_version(state, VERSION)
        implications = {name: dict(state["implications"][name]) for name in CONSTRUCTIONS}
        if not all({*own.values()} <= {*IMPLICATIONS} for own in implications.values()):
            raise ValueError("it has an implication that this release does not know")
        return cls(implications, model_from_state(state["confidence"], 2, EVENT_COLUMNS))
