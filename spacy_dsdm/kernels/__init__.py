"""The compiled loops. They see arrays, never spaCy objects, and check the indices given."""

import sys
from collections.abc import Iterable
from pathlib import Path

from ..old_names import old_folder

__path__.append(old_folder(__name__))


def with_installed(package: str, folders: Iterable[str]) -> list[str]:
    """In a source checkout, Python finds a package's sources before its installed build."""
    return [*folders, *(str(Path(entry, *package.split("."))) for entry in sys.path)]
