"""English sentence breaks that no stop or line break shows, as after a heading or a signature."""

from functools import cache

from ..kernels.core.words import VIEWS
from ..models.catalogue import model_from_state
from ..models.fitted import FittedModel
from ..models.packed import read_bundled, require_version
from ..models.sequences import Classes, Hashes, Sequences
from ..models.weight_file import State

KIND, VERSION = "breaks", 1
# The segmenter lends the `casing` view, to say how the sentence has gone so far.
BREAK_VIEWS = tuple("so_far" if view == "casing" else view for view in VIEWS)


def to_state(model: FittedModel, lead: float) -> State:
    """Class 1 is a break, and `lead` is by how much it must score more than class 0."""
    return {"version": VERSION, "model": model.to_state(), "lead": lead}


def from_state(state: State) -> tuple[FittedModel, float]:
    require_version(state, VERSION)
    model = model_from_state(state["model"], 2, BREAK_VIEWS)
    if not isinstance(model, FittedModel):
        raise ValueError("its breaks need a fitted model")
    return model, float(state["lead"])


@cache
def _bundled() -> tuple[FittedModel, float]:
    return read_bundled(KIND, from_state)


def find_breaks(views: Hashes, bounds: Classes, tokens: Classes) -> list[int]:
    """The `judge` that the kernel's `arrange` takes."""
    model, lead = _bundled()
    scores = model.score_chosen(Sequences(views, bounds, int), tokens).tolist()
    return [i for i, (no, yes) in zip(tokens.tolist(), scores, strict=True) if yes - no > lead]
