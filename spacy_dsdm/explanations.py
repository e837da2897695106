"""Why a model chose one label over the next best."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from .glossary import with_meaning


class Evidence(NamedTuple):
    feature: str
    """In words, such as: the next word is "of"."""
    weight: float
    """Above 0 for the choice, and below 0 for the runner-up."""


@dataclass(frozen=True)
class Explanation:
    text: str
    choice: str
    runner_up: str | None
    """None if there was nothing else to choose."""
    difference: float
    """The model's score for the choice, less its score for the runner-up."""
    evidence: tuple[Evidence, ...]
    """From the strongest to the weakest, whichever side it favours. It sums to the difference."""
    choice_meaning: str | None = None
    runner_up_meaning: str | None = None
    """A sense's or a roleset's definition, or a role in plain words."""

    @classmethod
    def of(
        cls,
        text: str,
        choice: str,
        runner_up: str | None,
        difference: float = 0.0,
        evidence: Iterable[Evidence] = (),
        define: Callable[[str], str | None] = lambda _: None,
    ) -> "Explanation":
        ordered = tuple(sorted(evidence, key=lambda one: -abs(one.weight)))
        meanings = define(choice), runner_up and define(runner_up)
        return cls(text, choice, runner_up, float(difference), ordered, *meanings)

    def summary(self, top: int = 5) -> str:
        """The strongest features, or with 0 all of them, and the total of the rest."""
        heading = (
            f'"{" ".join(self.text.split())}": {with_meaning(self.choice, self.choice_meaning)}'
        )
        if self.runner_up is None:
            return f"{heading}, the only choice"
        shown, rest = (self.evidence[:top], self.evidence[top:]) if top else (self.evidence, ())
        runner_up = with_meaning(self.runner_up, self.runner_up_meaning)
        lines = [f"{heading}, by {self.difference:.2f} over {runner_up}"]
        lines += [f"  {weight:+6.2f}  {feature}" for feature, weight in shown]
        if rest:
            lines.append(f"  {sum(one.weight for one in rest):+6.2f}  {len(rest)} more features")
        return "\n".join(lines)

    def __str__(self) -> str:
        return self.summary()
