"""Sentence breaks that no stop or line break shows, as after a heading or a signature."""

from collections.abc import Callable
from functools import cache, partial

from ..kernels.core.words import FEATURE_COLUMNS
from ..models.bundled import is_bundled, once, read_bundled
from ..models.catalogue import model_from_state
from ..models.fitted import FittedModel
from ..models.packed import require_version
from ..models.sequences import Classes, Hashes, Sequences
from ..models.weight_file import State

KIND, VERSION = "breaks", 1
# The segmenter lends the `casing` column, to say how the sentence has gone so far.
BREAK_COLUMNS = tuple("so_far" if column == "casing" else column for column in FEATURE_COLUMNS)


def to_state(model: FittedModel, lead: float) -> State:
    """Class 1 is a break, and `lead` is by how much it must score more than class 0."""
    return {"version": VERSION, "model": model.to_state(), "lead": lead}


def from_state(state: State) -> tuple[FittedModel, float]:
    require_version(state, VERSION)
    model = model_from_state(state["model"], 2, BREAK_COLUMNS)
    if not isinstance(model, FittedModel):
        raise ValueError("its breaks need a fitted model")
    return model, float(state["lead"])


@cache
def boundary_classifier(lang: str) -> Callable[[Hashes, Classes, Classes], list[int]] | None:
    """For the kernel's `arrange`, if one is bundled for the language."""
    return partial(_find_breaks, lang) if is_bundled(lang, KIND) else None


@once
def _bundled(lang: str) -> tuple[FittedModel, float]:
    return read_bundled(lang, KIND, from_state)


def _find_breaks(lang: str, columns: Hashes, bounds: Classes, tokens: Classes) -> list[int]:
    model, lead = _bundled(lang)
    scores = model.score_chosen(Sequences(columns, bounds, int), tokens).tolist()
    return [i for i, (no, yes) in zip(tokens.tolist(), scores, strict=True) if yes - no > lead]
