"""The models by name."""

from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages

from ..kernels.core.words import FEATURE_COLUMNS
from .fitted import Dsdm, Maxent
from .interface import Architecture, ModelSpec, SequenceModel, restore_model
from .weight_file import State


def _find_architectures() -> Iterator[type[Architecture]]:
    """Those with a name of their own, in any file under this folder."""
    for module in walk_packages([str(Path(__file__).parent)], f"{__package__}."):
        for value in list(vars(import_module(module.name)).values()):
            if Architecture in getattr(value, "__mro__", ()) and "name" in vars(value):
                yield value


ALL_ARCHITECTURES = {Dsdm.name: Dsdm} | {kind.name: kind for kind in _find_architectures()}
# Without the one that is only for senses.
ARCHITECTURES = {name: kind for name, kind in ALL_ARCHITECTURES.items() if kind is not Maxent}


def architecture_from_state(state: State) -> Architecture:
    if state["architecture"] not in ALL_ARCHITECTURES:
        raise ValueError(f"its model, {state['architecture']!r}, needs a newer spacy-dsdm")
    return ALL_ARCHITECTURES[state["architecture"]].from_settings(state["settings"])


def model_from_state(
    state: State, n_classes: int, columns: tuple[str, ...] = FEATURE_COLUMNS
) -> SequenceModel:
    architecture = architecture_from_state(state)
    spec = ModelSpec(
        **{**state["task"], "templates": tuple(state["task"]["templates"]), "columns": columns}
    )
    if spec.n_classes != n_classes:
        raise ValueError(f"its labels make {n_classes} classes, but its model has {spec.n_classes}")
    return restore_model(architecture, spec, state["weights"])
