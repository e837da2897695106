"""Every task, by name. Each is imported on first use, so a pipeline pays only for its own."""

from functools import cache
from importlib import import_module
from typing import Any

from .task import TrainableTask

# In the order of a pipeline: each task's folder, and its class in `task.py` there.
HOMES = {
    "tagger": ("tagging", "Tagging"),
    "parser": ("parsing", "Parsing"),
    "chunker": ("chunks", "Chunking"),
    "wsd": ("senses", "Disambiguation"),
    "srl": ("roles", "RoleLabelling"),
    "ner": ("entities", "EntityRecognition"),
    "coref": ("coreference", "Coreference"),
}
TASKS = tuple(HOMES)
# Those that `load` and `distill` take unless they are asked for more.
CORE_TASKS = TASKS[:5]


def find_task(name: str) -> type[TrainableTask[Any]]:
    folder, class_name = HOMES[name]
    return getattr(import_module(f".{folder}.task", __package__), class_name)


@cache
def supplier(layer: str, lang: str, context: bool = False) -> TrainableTask[Any]:
    """The task that gives a layer, with its default settings."""
    kind = next(kind for kind in map(find_task, TASKS) if layer in kind.gives)
    return kind(component=f"dsdm_{kind.name}", lang=lang, context=context)
