"""Where a saved pipeline keeps its encoder: once, beside its components' folders."""

import re
from pathlib import Path
from typing import Any

from ..encoder.model import Encoder, load_encoder
from ..io.atomic import replacing
from ..models.weight_file import State

ENCODER_FOLDER = "dsdm_encoders"


def encoder_of(weights: Any) -> Encoder | None:
    head = getattr(weights, "context", None)
    return head.encoder if head else None


def save_encoder(encoder: Encoder, component: Path) -> None:
    """A component that is saved alone keeps it in its own folder."""
    is_in_pipeline = (component.parent / "config.cfg").is_file()
    file = _file(component.parent if is_in_pipeline else component, encoder.name)
    if not (file.is_file() and file.read_bytes() == encoder.content):
        with replacing(file) as draft:
            draft.write_bytes(encoder.content)


def open_encoder(state: State, name: str, component: Path | None) -> Encoder | None:
    """The one that was saved with some weights, if any. `name` is how errors refer to those."""
    if "encoder_file" in state:
        return load_encoder(state.pop("encoder_file").tobytes(), f"{name}: the encoder")
    for folder in (component, component.parent) if component and "context" in state else ():
        if (file := _file(folder, state["context"]["encoder"])).is_file():
            return load_encoder(file.read_bytes(), str(file))
    return None


def _file(folder: Path, name: str) -> Path:
    if not re.fullmatch(r"[\w-]+", name):
        raise ValueError(f"{name!r} is no encoder's name")
    return folder / ENCODER_FOLDER / f"{name}.dsdm"
