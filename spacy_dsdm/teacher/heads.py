"""The teacher's trained part, and the file that holds it."""

from dataclasses import dataclass
from typing import Any

from ..errors import DsdmError
from ..models.packed import require_version
from ..models.weight_file import State
from .encoder import Encoder
from .roles import RoleHead
from .senses import SenseHead
from .syntax import SyntaxHead

KIND = "teacher"
VERSION = 1


@dataclass
class Heads:
    encoder_name: str
    encoder_fingerprint: str
    syntax: SyntaxHead
    roles: RoleHead
    senses: SenseHead

    def fit_to(self, encoder: Encoder) -> None:
        """Another encoder's vectors would give answers that look sound and are not."""
        if encoder.fingerprint != self.encoder_fingerprint:
            raise DsdmError(
                f"The teacher's heads were trained on {self.encoder_name}, and {encoder.name!r} is "
                "another encoder. Set `encoder` to that name, or to a folder with a copy of it."
            )
        for head in (self.syntax, self.roles, self.senses):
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
        )


def join_heads(name: str, fingerprint: str, **heads: Any) -> State:
    """The state of Heads, from an encoder's name and fingerprint and each head's own state."""
    return {"version": VERSION, "encoder": {"name": name, "fingerprint": fingerprint}, **heads}
