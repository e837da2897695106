"""Opens the first release's pickles, which name private modules that have since moved.

Those pickles also hold their objects' attributes as they were. So a class that is named in
tests/fixtures/v1/pickles keeps its attributes, and gives any new one a default on the class, or
makes it in `__setstate__`.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# For each old module: each name that pickles use, and where it is today.
OLD_NAMES = {
    "chunks.chunker": {"Chunker": "chunks.model.Chunker"},
    "components.chunk_access": {"ChunkHook": "components.doc.chunks.ChunkHook"},
    "components.role_scorer": {"score_roles": "components.scorers.roles.score_roles"},
    "components.scorers": {
        "score_chunks": "components.scorers.chunks.score_chunks",
        "score_parses": "components.scorers.parses.score_parses",
        "score_tags": "components.scorers.tags.score_tags",
    },
    "components.sense_scorer": {"score_senses": "components.scorers.senses.score_senses"},
    "components.settings": {"Settings": "components.base.settings.Settings"},
    "components.tag_supplier": {"TagSupplier": "components.fallback.tag_source.TagFallback"},
    "kernels.table": {
        "KeyIndex": "kernels.core.table.KeyIndex",
        "Table": "kernels.core.table.Table",
    },
    "parsing.parser": {"Parser": "parsing.model.Parser"},
    "roles.labeller": {"RoleLabeller": "roles.model.RoleLabeller"},
    "senses.disambiguator": {"Disambiguator": "senses.model.Disambiguator"},
    "tagging.tagger": {"Tagger": "tagging.model.Tagger"},
}
PREFIX = f"{__package__}."


def find_moved(module: str, name: str) -> Any:
    """The `__getattr__` of an old module, or of a package that has taken its name."""
    moved = OLD_NAMES[module.removeprefix(PREFIX)]
    if name not in moved:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    home, _, new_name = moved[name].rpartition(".")
    return getattr(import_module(PREFIX + home), new_name)


class _OldModules:
    """An importer, which Python asks only for modules that it cannot find otherwise."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        is_old = name.startswith(PREFIX) and name.removeprefix(PREFIX) in OLD_NAMES
        return ModuleSpec(name, self) if is_old else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """An ordinary module will do."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(find_moved, module.__name__)


def install() -> None:
    sys.meta_path.append(_OldModules())
