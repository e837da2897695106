"""The encoder's weights. Each encoder is in memory once, however many heads read it."""

from functools import cached_property
from weakref import WeakValueDictionary

import numpy as np

from ..kernels.core.table import KeyIndex
from ..kernels.encoder.forward import Linear, Network, aligned_empty
from ..models.bundled import bundled_file, is_bundled, once, read_bundled
from ..models.packed import require_version
from ..models.sequences import COLUMN, Sequences, Vectors
from ..models.weight_file import State, load_weights

KIND, VERSION = "encoder", 1
LANGUAGE = "en"
# With more, a layer's states would leave the processor's cache before the next layer reads them.
WORDS_AT_A_TIME = 4096

_loaded: WeakValueDictionary[str, "Encoder"] = WeakValueDictionary()


def linear_from_state(state: State) -> Linear:
    return Linear(state["weights"], state["scales"], state["biases"])


class Encoder:
    def __init__(self, state: State) -> None:
        require_version(state, VERSION)
        # Made from a hash of the weights.
        self.name = str(state["name"])
        table = aligned_empty(state["table"].shape, np.int8)
        table[:] = state["table"]
        self._network = Network(
            np.array([COLUMN[name] for name in state["features"]], np.int32),
            KeyIndex(state["keys"]),
            table,
            state["scales"],
            list(map(linear_from_state, state["layers"])),
        )
        self.width = self._network.width

    @cached_property
    def content(self) -> bytes:
        """Its weight file."""
        return bundled_file(LANGUAGE, KIND).read_bytes()

    def encode(self, words: Sequences) -> Vectors:
        vectors = np.empty((len(words.columns), self.width), np.uint8)
        if len(vectors) <= WORDS_AT_A_TIME:
            self._network.encode(words.columns, words.bounds, vectors)
        else:
            for own, block in words.blocks(WORDS_AT_A_TIME):
                self._network.encode(block.columns, block.bounds, vectors[own])
        return vectors


@once
def bundled_encoder() -> Encoder:
    return read_bundled(LANGUAGE, KIND, Encoder)


def load_encoder(content: bytes, name: str) -> Encoder:
    """From a weight file, which errors call `name`. Heads find it for as long as it is held."""

    def build(state: State) -> Encoder:
        if (encoder := _in_memory(state["name"])) is None:
            encoder = _loaded[state["name"]] = Encoder(state)
            encoder.content = content
        return encoder

    return load_weights(content, name, KIND, build)


def find_encoder(name: str) -> Encoder:
    """Raises ValueError unless it is the bundled one, or has been loaded."""
    if (encoder := _in_memory(name)) is None:
        raise ValueError(
            f"it was trained with the encoder {name}, which is not saved with it, and is not the "
            "bundled one. Copy the whole pipeline's folder"
        )
    return encoder


def _in_memory(name: str) -> Encoder | None:
    if is_bundled(LANGUAGE, KIND) and bundled_encoder().name == name:
        return bundled_encoder()
    return _loaded.get(name)
