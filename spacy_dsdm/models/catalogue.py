"""The models by name."""

from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from ..kernels.core.words import VIEWS
from .fitted import Dsdm, Maxent
from .interface import Architecture, SequenceModel, Task, restore_model
from .weight_file import State


def _find_architectures() -> Iterator[type[Architecture]]:
    """Those with a name of their own, in any file of this folder."""
    for module in iter_modules([str(Path(__file__).parent)]):
        for value in list(vars(import_module(f".{module.name}", __package__)).values()):
            if Architecture in getattr(value, "__mro__", ()) and "name" in vars(value):
                yield value


_KINDS: list[type[Architecture]] = [Dsdm, *_find_architectures()]
ALL_ARCHITECTURES = {kind.name: kind for kind in _KINDS}
# Without the one that is only for senses.
ARCHITECTURES = {name: kind for name, kind in ALL_ARCHITECTURES.items() if kind is not Maxent}


def architecture_from_state(state: State) -> Architecture:
    if state["architecture"] not in ALL_ARCHITECTURES:
        raise ValueError(f"its model, {state['architecture']!r}, needs a newer spacy-dsdm")
    return ALL_ARCHITECTURES[state["architecture"]](**state["settings"])


def model_from_state(state: State, n_classes: int, views: tuple[str, ...] = VIEWS) -> SequenceModel:
    architecture = architecture_from_state(state)
    task = Task(**{**state["task"], "templates": tuple(state["task"]["templates"]), "views": views})
    if task.n_classes != n_classes:
        raise ValueError(f"its labels make {n_classes} classes, but its model has {task.n_classes}")
    return restore_model(architecture, task, state["weights"])
