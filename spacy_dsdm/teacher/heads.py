"""The teacher's trained part, and the file that holds it."""

from dataclasses import dataclass
from typing import Any

from ..errors import DsdmError, WeightFileError
from ..models.packed import require_version
from ..models.weight_file import State
from ..tasks.senses.task import wordnet
from .entities import EntityHead
from .roles import RoleHead
from .senses import SenseHead, identify
from .syntax import SyntaxHead
from .transformer import Transformer

KIND = "teacher"
VERSION = 1


@dataclass
class Heads:
    encoder_name: str
    encoder_fingerprint: str
    syntax: SyntaxHead
    roles: RoleHead
    senses: SenseHead
    entities: EntityHead | None
    """None in a pipeline that was saved before there was one."""
    state: State
    """As it was read: rounding the heads again would change them."""

    def fit_to(self, encoder: Transformer) -> None:
        """Another encoder's vectors would give answers that look sound and are not."""
        if encoder.fingerprint != self.encoder_fingerprint:
            raise DsdmError(
                f"The teacher's heads were trained on {self.encoder_name}, and {encoder.name!r} is "
                "another encoder. Set `encoder` to that name, or to a folder with a copy of it."
            )
        settings, senses = self.senses.settings, wordnet()
        expected = identify(senses), len(senses.ambiguous_synsets)
        if (settings["inventory"], settings["n_synsets"]) != expected:
            raise WeightFileError("The teacher's heads are for other senses than WordNet 3.0's.")
        for head in filter(None, (self.syntax, self.roles, self.senses, self.entities)):
            head.to(encoder.model.device)

    @classmethod
    def from_state(cls, state: State) -> "Heads":
        require_version(state, VERSION)
        return cls(
            str(state["encoder"]["name"]),
            str(state["encoder"]["fingerprint"]),
            SyntaxHead.from_state(state["syntax"]),
            RoleHead.from_state(state["roles"]),
            SenseHead.from_state(state["senses"]),
            EntityHead.from_state(state["entities"]) if "entities" in state else None,
            state,
        )

    def to_state(self) -> State:
        return self.state


def join_heads(name: str, fingerprint: str, **heads: Any) -> State:
    """The state of Heads, from an encoder's name and fingerprint and each head's own state."""
    return {"version": VERSION, "encoder": {"name": name, "fingerprint": fingerprint}, **heads}
