"""Each kind of weights as bytes, and the English ones that come with the package."""

from functools import cache
from importlib import import_module
from importlib.resources import files
from typing import Any, Protocol

from ...errors import NotTrainedError
from ...models.interface import Architecture
from ...models.weight_file import State, dump_weights, load_weights

BUNDLED_LANGUAGE = "en"


class Weights(Protocol):
    @property
    def architecture(self) -> Architecture: ...

    @property
    def is_trained(self) -> bool: ...

    @property
    def labels(self) -> tuple[str, ...]: ...

    def merged(self, other: Any) -> Any: ...

    def to_state(self) -> State: ...


# Each kind's module and class, imported on first use so that a pipeline pays only for its own.
HOMES = {
    "chunker": (".chunks.model", "Chunker"),
    "tagger": (".tagging.model", "Tagger"),
    "wsd": (".senses.model", "Disambiguator"),
    "parser": (".parsing.model", "Parser"),
    "srl": (".roles.model", "RoleLabeller"),
}


def to_bytes(kind: str, weights: Weights | None, changes: State) -> bytes:
    """`changes` are the settings that were assigned after the component was made."""
    state = weights.to_state() if weights else {}
    return dump_weights(kind, {**state, "changes": changes} if changes else state)


def from_bytes(kind: str, content: bytes, name: str) -> tuple[Any, State]:
    """The weights, or None if the component had none, and the changed settings."""

    def build(state: State) -> tuple[Any, State]:
        changes = {key: (was, now) for key, (was, now) in state.pop("changes", {}).items()}
        module, class_name = HOMES[kind]
        weights = getattr(import_module(module, "spacy_dsdm"), class_name)
        return weights.from_state(state) if state else None, changes

    return load_weights(content, name, kind, build)


def bundled_bytes(kind: str) -> bytes:
    return (files("spacy_dsdm") / "weights" / f"{kind}.dsdm").read_bytes()


@cache
def _load_bundled(kind: str) -> Any:
    return from_bytes(kind, bundled_bytes(kind), f"The bundled weights/{kind}.dsdm")[0]


def bundled(kind: str, lang: str) -> Any:
    """Loaded on first use and shared by every pipeline, so never to be trained."""
    if lang not in (BUNDLED_LANGUAGE, ""):
        raise NotTrainedError(
            f"The bundled dsdm_{kind} weights are for English, but this pipeline's language is "
            f"{lang!r}. Train your own with "
            f"`spacy-dsdm train {kind} CORPUS OUT_DIR --lang {lang}`, or with `spacy train`."
        )
    return _load_bundled(kind)
