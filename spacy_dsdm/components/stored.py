"""Each kind of weights as bytes, and the English ones that come with the package."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any, Protocol

from ..chunks.chunker import Chunker
from ..errors import NotTrainedError
from ..models.interface import SequenceModel
from ..models.weight_file import State, dump_weights, load_weights
from ..tagging.tagger import Tagger

BUNDLED_LANGUAGE = "en"
BUNDLED_MODEL = "dsdm"


class Weights(Protocol):
    model: SequenceModel

    @property
    def labels(self) -> tuple[str, ...]: ...

    @property
    def class_names(self) -> tuple[str, ...]: ...

    def merged(self, other: Any) -> Any: ...

    def to_state(self) -> State: ...


BUILDERS: dict[str, Callable[[State], Weights]] = {
    "chunker": Chunker.from_state,
    "tagger": Tagger.from_state,
}


def to_bytes(kind: str, weights: Weights | None, changes: State) -> bytes:
    """`changes` are the settings that were assigned after the component was made."""
    state = weights.to_state() if weights else {}
    return dump_weights(kind, {**state, "changes": changes} if changes else state)


def from_bytes(kind: str, content: bytes, name: str) -> tuple[Any, State]:
    """The weights, or None if the component had none, and the changed settings."""

    def build(state: State) -> tuple[Any, State]:
        changes = {key: (was, now) for key, (was, now) in state.pop("changes", {}).items()}
        return BUILDERS[kind](state) if state else None, changes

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
