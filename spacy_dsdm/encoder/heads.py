"""A task's layers over the encoder's vectors."""

from ..kernels.encoder.forward import Linear
from ..models.sequences import Classes, Floats, Sequences
from ..models.weight_file import State
from .model import find_encoder, linear_from_state

# What an explanation calls a head's score.
CONTEXT_EVIDENCE = "the context, as the encoder reads it"


class ContextHead:
    """Some linear layers by name, and in `state` whatever else its task keeps with them."""

    def __init__(self, state: State) -> None:
        self.state, self.encoder = state, find_encoder(state["encoder"])
        self.layers: dict[str, Linear] = {
            name: linear_from_state(layer) for name, layer in state["layers"].items()
        }
        if any(layer.n_inputs != self.encoder.width for layer in self.layers.values()):
            raise ValueError("its head does not fit its encoder")

    @classmethod
    def find_in(cls, state: State) -> "ContextHead | None":
        return cls(state["context"]) if "context" in state else None

    def require(self, layer: str, n_outputs: int) -> None:
        if self.layers[layer].n_outputs != n_outputs:
            raise ValueError(f"its head for {layer} does not suit its labels")

    def score(self, layer: str, words: Sequences, chosen: Classes | None = None) -> Floats:
        """A row for each word, or each of the chosen ones."""
        assert words.vectors is not None
        return self.layers[layer](words.vectors, chosen)


def head_state(head: ContextHead | None) -> State:
    """To join with the state of a task's weights."""
    return {"context": head.state} if head else {}
