"""The models by name."""

from ..kernels.core.words import VIEWS
from .counted import Cim, Counted, Revised
from .fitted import Dsdm, Maxent
from .interface import Architecture, SequenceModel, Task, restore_model
from .markov import Csdm, Hmm, Hmm2
from .perceptron import Perceptron
from .weight_file import State

ARCHITECTURES: dict[str, type[Architecture]] = {
    kind.name: kind for kind in (Dsdm, Counted, Revised, Cim, Csdm, Hmm, Hmm2, Perceptron)
}
# With those that are only for senses.
ALL_ARCHITECTURES = ARCHITECTURES | {Maxent.name: Maxent}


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
