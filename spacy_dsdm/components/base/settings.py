"""A component's settings that can change after training."""

from collections.abc import Callable, Mapping
from copy import copy
from typing import Any, Generic, TypeVar

from ...models.weight_file import State

# Returns the value to keep, or raises DsdmError.
Check = Callable[[Any], Any]
T = TypeVar("T")


class Settings:
    """spaCy saves a component's config as it was given, so later changes are saved apart."""

    def __init__(self, checks: Mapping[str, Check], configured: Mapping[str, Any]) -> None:
        self._checks = checks
        self._configured = {key: check(configured[key]) for key, check in checks.items()}
        self.values: dict[str, Any] = dict(self._configured)

    def set(self, key: str, value: Any) -> None:
        # A new dict, so that whatever was derived from the old one can tell that it is stale.
        self.values = {**self.values, key: self._checks[key](value)}

    @property
    def configured(self) -> State:
        return dict(self._configured)

    @property
    def changes(self) -> State:
        """Each changed setting's value in the config, and its value now."""
        pairs = {key: (self._configured[key], value) for key, value in self.values.items()}
        return {key: (was, now) for key, (was, now) in pairs.items() if was != now}

    def restore(self, changes: State) -> None:
        """A setting that is overridden as the pipeline loads wins over a saved change."""
        for key, (was, now) in changes.items():
            if key in self._configured and self._configured[key] == was:
                self.set(key, now)


class Setting(Generic[T]):
    """An attribute that reads and checks the setting of its own name, in a pipe's `_settings`."""

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name

    def __get__(self, pipe: Any, _: type | None = None) -> T:
        # A copy, as a list changed in place would escape the check.
        return self if pipe is None else copy(pipe._settings.values[self._name])  # type: ignore[return-value]

    def __set__(self, pipe: Any, value: T) -> None:
        pipe._settings.set(self._name, value)
