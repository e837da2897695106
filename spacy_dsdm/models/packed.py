"""Strings and arrays as weight files hold them."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .weight_file import State


class Strings:
    """Many strings in one array, each decoded only when it is wanted."""

    def __init__(self, content: NDArray[np.uint8]) -> None:
        require_array(content, "names", np.uint8, (None,))
        self._content = content.tobytes()
        self._starts = np.concatenate([[0], np.flatnonzero(content == 0) + 1])

    @classmethod
    def pack(cls, strings: Iterable[str]) -> "Strings":
        content = "".join(string.replace("\0", "") + "\0" for string in strings)
        return cls(np.frombuffer(content.encode(), np.uint8))

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, i: int) -> str:
        return self._content[self._starts[i] : self._starts[i + 1] - 1].decode("utf-8", "replace")

    def take(self, chosen: NDArray[Any]) -> list[str]:
        starts, ends = self._starts[chosen].tolist(), (self._starts[1:][chosen] - 1).tolist()
        pieces = map(self._content.__getitem__, map(slice, starts, ends))
        return b"\0".join(pieces).decode("utf-8", "replace").split("\0") if starts else []

    def __iter__(self) -> Any:
        return iter(self.take(np.arange(len(self))))

    @property
    def array(self) -> NDArray[np.uint8]:
        return np.frombuffer(self._content, np.uint8)


@dataclass(frozen=True)
class TextTable:
    """A text for each name, in a few arrays: a dict of them would be slow to load, and large."""

    VERSION = 1

    names: Strings
    """Sorted."""
    texts: Strings

    @classmethod
    def pack(cls, texts: Mapping[str, str]) -> "TextTable":
        names = sorted(texts)
        return cls(Strings.pack(names), Strings.pack(map(texts.__getitem__, names)))

    def get(self, name: str) -> str | None:
        place = bisect_left(self.names, name)
        return self.texts[place] if place < len(self.names) and self.names[place] == name else None

    def to_state(self) -> State:
        return {"version": self.VERSION, "names": self.names.array, "texts": self.texts.array}

    @classmethod
    def from_state(cls, state: State) -> "TextTable":
        require_version(state, cls.VERSION)
        table = cls(Strings(state["names"]), Strings(state["texts"]))
        if len(table.names) != len(table.texts):
            raise ValueError(f"it has {len(table.names)} names, but {len(table.texts)} texts")
        return table


def require_version(state: State, newest: int) -> None:
    if state["version"] > newest:
        raise ValueError("it was saved by a newer release. Upgrade spacy-dsdm")


def require_array(
    array: NDArray[Any],
    name: str,
    dtype: type,
    shape: tuple[int | None, ...],
    least: int | None = None,
    limit: int | None = None,
) -> None:
    """Raises ValueError unless a stored array has this form, and values from least up to limit."""
    fits = array.ndim == len(shape) and all(
        wanted in (None, length) for wanted, length in zip(shape, array.shape, strict=True)
    )
    if array.dtype != dtype or not fits:
        raise ValueError(f"its {name} have the wrong type or shape: {array.dtype}, {array.shape}")
    too_low = array.size and least is not None and array.min() < least
    if too_low or (array.size and limit is not None and array.max() >= limit):
        raise ValueError(f"its {name} are out of range")
