"""Scores for frames, by the rules of the CoNLL-2005 shared task."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ..tasks.roles.frames import CONTINUATION, PREDICATE, Proposition
from .metrics import Matches

# A role, and the bounds of each of its pieces.
Argument = tuple[str, tuple[tuple[int, int], ...]]


def whole_arguments(frame: Proposition | None) -> set[Argument]:
    """A continuation joins the argument that it continues, which is then right only as a whole."""
    arguments: list[Argument] = []
    latest: dict[str, int] = {}
    for start, end, label in sorted(frame.arguments if frame else ()):
        role = label.removeprefix(CONTINUATION)
        if role != label and role in latest:
            arguments[latest[role]] = role, (*arguments[latest[role]][1], (start, end))
        elif role != PREDICATE:
            latest[role] = len(arguments)
            arguments.append((role, ((start, end),)))
    return set(arguments)


@dataclass
class RoleScorer:
    labelled: Matches = field(default_factory=Matches)
    unlabelled: Matches = field(default_factory=Matches)
    predicates: Matches = field(default_factory=Matches)
    n_rolesets_right: int = 0

    def add(self, gold: Iterable[Proposition], predicted: Iterable[Proposition]) -> None:
        """One text's frames. Predicates match by where they end."""
        expected, found = ({frame.end: frame for frame in frames} for frames in (gold, predicted))
        _count(self.predicates, *({("", end) for end in ends} for ends in (expected, found)))
        for end, frame in expected.items():
            # A missed predicate loses its arguments; a false one counts against the predicates.
            both = whole_arguments(frame), whole_arguments(found.get(end))
            _count(self.labelled, *both)
            _count(self.unlabelled, *({("", pieces) for _, pieces in one} for one in both))
            self.n_rolesets_right += end in found and found[end].roleset == frame.roleset

    def scores(self) -> dict[str, Any]:
        return {
            **self.labelled.scores("roles"),
            **self.unlabelled.overall("roles_untyped"),
            **self.predicates.overall("predicates"),
            "roleset_acc": self.n_rolesets_right / max(1, self.predicates.right.total()),
        }


def _count(matches: Matches, gold: set[tuple[str, Any]], found: set[tuple[str, Any]]) -> None:
    matches.gold.update(label for label, _ in gold)
    matches.predicted.update(label for label, _ in found)
    matches.right.update(label for label, _ in gold & found)
