"""Components whose bundled weights follow a rule that their weight file does not record.

Older pipelines saved that same file and must answer as they did, so the rule is added on loading.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from spacy.tokens import Doc

from .base import stored
from .base.component import Component, W


class RuledComponent(Component[W]):
    @staticmethod
    def _with_rule(weights: Any) -> Any:
        """A shallow copy that follows the rule and saves it, or the same weights if they do."""
        raise NotImplementedError

    def _weights_for(self, docs: Sequence[Doc]) -> W:
        weights = super()._weights_for(docs)
        return _ruled(type(self)) if self._own is None else weights

    @property
    def _weights(self) -> W | None:
        return _ruled(type(self)) if self._uses_bundled else self._own

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        exclude = list(exclude)
        if self._uses_bundled and not self._settings.changes and "model" not in exclude:
            return _ruled_bytes(type(self))
        return super().to_bytes(exclude=exclude)


@cache
def _ruled(component: type[RuledComponent[Any]]) -> Any:
    return component._with_rule(stored.bundled(component.kind, stored.BUNDLED_LANGUAGE))


@cache
def _ruled_bytes(component: type[RuledComponent[Any]]) -> bytes:
    if _ruled(component) is stored.bundled(component.kind, stored.BUNDLED_LANGUAGE):
        return stored.bundled_bytes(component.kind)
    return stored.to_bytes(component.kind, _ruled(component), {})
