"""Registers each model as `spacy_dsdm.NAME.v1`. spaCy imports this module by entry point."""

import inspect
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from ..doc.glossary import extend_glossary
from ..models.catalogue import ALL_ARCHITECTURES
from ..models.interface import RENAMED, Architecture
from ..tasks.parsing.transitions import Beam
from ..tasks.roles.block_settings import Blocks

MODELS: dict[str, type[Architecture]] = {**ALL_ARCHITECTURES, Beam.name: Beam, Blocks.name: Blocks}

extend_glossary()


def _builder(kind: type[Architecture]) -> Callable[..., Architecture]:
    """A function with the model's settings as its arguments, which is what spaCy validates."""

    def build(**settings: Any) -> Architecture:
        return kind.from_settings(settings)

    parameters = [
        inspect.Parameter(
            field.name, inspect.Parameter.KEYWORD_ONLY, default=field.default, annotation=field.type
        )
        for field in fields(kind)
    ]
    parameters += [
        inspect.Parameter(old, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Any)
        for old, new in RENAMED.items()
        if hasattr(kind, new)
    ]
    build.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    build.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    build.__doc__ = kind.__doc__
    return build


def __getattr__(name: str) -> Callable[..., Architecture]:
    if name not in MODELS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _builder(MODELS[name])
