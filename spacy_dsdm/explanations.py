"""Why a model chose one label over the next best."""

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
