"""A component's threshold and gain matrix, which can change after training."""

from typing import Any

from ..models.gain import Decision, Gains, check_gains, check_threshold, gain_matrix
from ..models.weight_file import State


class DecisionSettings:
    """spaCy saves a component's config as it was given, so later changes are saved apart."""

    def __init__(self, threshold: float, gain: Gains | None) -> None:
        self._configured = {"threshold": check_threshold(threshold), "gain": check_gains(gain)}
        self.values: dict[str, Any] = dict(self._configured)
        self._resolved: tuple[tuple[str, ...], Decision] | None = None

    def set(self, key: str, value: Any) -> None:
        self.values[key] = check_threshold(value) if key == "threshold" else check_gains(value)
        self._resolved = None

    def resolve(self, class_names: tuple[str, ...]) -> Decision:
        if self._resolved is None or self._resolved[0] is not class_names:
            gains = self.values["gain"]
            matrix = gain_matrix(gains, class_names) if gains else None
            self._resolved = class_names, Decision(self.values["threshold"], matrix)
        return self._resolved[1]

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
