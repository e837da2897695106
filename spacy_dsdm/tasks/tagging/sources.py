"""Where a model that reads tags gets them, when a Doc has none."""

from dataclasses import dataclass

from ...models.labels import Labels
from ...models.weight_file import State
from .model import Tagger

TAG_SOURCES = ("own", "bundled", "upstream", "none")


@dataclass
class TagSource:
    name: str
    known: Labels
    """The tags seen in training. Others mean nothing to the model, and are predicted afresh."""
    tagger: Tagger | None
    """Trained with the model, if the source is "own"."""

    def __post_init__(self) -> None:
        if self.name not in TAG_SOURCES or (self.name == "own") != bool(self.tagger):
            raise ValueError(f"{self.name!r} is not this model's source of tags")

    def to_state(self) -> State:
        return {
            "tag_source": self.name,
            "known_tags": self.known.names,
            "tagger": self.tagger and self.tagger.to_state(),
        }

    @classmethod
    def from_state(cls, state: State) -> "TagSource":
        tagger = state["tagger"] and Tagger.from_state(state["tagger"])
        return cls(state["tag_source"], Labels(state["known_tags"]), tagger)
