"""The weights and reference data that come with the package, by language and kind."""

import os
import threading
from collections.abc import Callable, Hashable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar

from .weight_file import Loaded, State, load_weights

FOLDER = Path(__file__).parent.parent / "weights"
F = TypeVar("F", bound=Callable[..., Any])

_loading = threading.RLock()
if hasattr(os, "register_at_fork"):
    # Otherwise a child might inherit the lock from a thread that it does not have.
    os.register_at_fork(
        before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release
    )


def once(load: F) -> F:
    """As `functools.cache`, but threads that ask together wait for one result."""
    results: dict[tuple[Hashable, ...], Any] = {}

    @wraps(load)
    def remembered(*arguments: Hashable) -> Any:
        if arguments not in results:
            with _loading:
                if arguments not in results:
                    results[arguments] = load(*arguments)
        return results[arguments]

    return remembered  # type: ignore[return-value]


def bundled_file(lang: str, name: str) -> Path:
    return FOLDER / lang / f"{name}.dsdm"


@cache
def is_bundled(lang: str, name: str) -> bool:
    return bundled_file(lang, name).is_file()


def read_bundled(lang: str, kind: str, build: Callable[[State], Loaded], name: str = "") -> Loaded:
    """name: the file's, if that is not its kind."""
    file = bundled_file(lang, name or kind)
    return load_weights(file.read_bytes(), f"The bundled weights/{lang}/{file.name}", kind, build)
