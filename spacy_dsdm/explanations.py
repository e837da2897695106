"""Why a model chose one label over the next best."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple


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
    """The choice's score less the runner-up's: the sum of the evidence."""
    evidence: tuple[Evidence, ...]
    """From the strongest to the weakest, whichever side it favours."""

    @classmethod
    def of(
        cls, text: str, choice: str, runner_up: str | None, evidence: Iterable[Evidence]
    ) -> "Explanation":
        ordered = tuple(sorted(evidence, key=lambda one: -abs(one.weight)))
        return cls(text, choice, runner_up, float(sum(one.weight for one in ordered)), ordered)

    def summary(self, top: int = 5) -> str:
        """The strongest features, or with 0 all of them, and the total of the rest."""
        heading = f'"{" ".join(self.text.split())}": {self.choice}'
        if self.runner_up is None:
            return f"{heading}, the only choice"
        shown, rest = (self.evidence[:top], self.evidence[top:]) if top else (self.evidence, ())
        lines = [f"{heading}, by {self.difference:.2f} over {self.runner_up}"]
        lines += [f"  {weight:+6.2f}  {feature}" for feature, weight in shown]
        if rest:
            lines.append(f"  {sum(one.weight for one in rest):+6.2f}  {len(rest)} more features")
        return "\n".join(lines)

    def __str__(self) -> str:
        return self.summary()
