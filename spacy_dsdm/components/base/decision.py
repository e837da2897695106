"""Components that give each word a class, by a threshold and a gain matrix."""

from dataclasses import replace
from typing import Any, TypeVar

from ...chunks.model import Chunker
from ...models.catalogue import ARCHITECTURES
from ...models.gain import Decision, Gains, check_gains, check_threshold, gain_matrix
from ...models.interface import restore_model
from ...tagging.model import Tagger
from .component import Component
from .settings import Setting

W = TypeVar("W", Chunker, Tagger)


class DecidingComponent(Component[W]):
    models = tuple(ARCHITECTURES)
    setting_checks = {"threshold": check_threshold, "gain": check_gains}  # noqa: RUF012
    threshold = Setting[float]()
    """θ: raise it for precision, and lower it for recall."""
    _resolved: tuple[tuple[str, ...], dict[str, Any], Decision] | None = None

    @property
    def gain(self) -> Gains | None:
        """A copy of gain[true class][assigned class]. Assign a whole matrix to change it."""
        return check_gains(self._settings.values["gain"])

    @gain.setter
    def gain(self, value: Gains | None) -> None:
        if (gains := check_gains(value)) and self.classes:
            gain_matrix(gains, self.classes)
        self._settings.set("gain", value)

    @property
    def classes(self) -> tuple[str, ...]:
        """What the model chooses among for each word, and a gain matrix names."""
        return self._weights.class_names if self._weights else ()

    def _decision(self, class_names: tuple[str, ...]) -> Decision:
        values, last = self._settings.values, self._resolved
        if last is None or last[0] is not class_names or last[1] is not values:
            matrix = gain_matrix(values["gain"], class_names) if values["gain"] else None
            last = self._resolved = class_names, values, Decision(values["threshold"], matrix)
        return last[2]

    def _change_model(self, **settings: Any) -> None:
        """For settings that act after counting, such as smoothing."""
        model = self._trainable_weights().model
        architecture = replace(model.architecture, **settings)
        self._trainable_weights().model = restore_model(
            architecture, model.task, model.get_weights()
        )
