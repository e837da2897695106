"""Splits the difference between two classes' scores among the features that made it."""

from collections.abc import Callable, Iterable

import numpy as np

from ..errors import DsdmError
from ..explanations import Evidence
from .fitted import FittedModel
from .interface import SequenceModel
from .sequences import Floats, Sequences
from .templates import parse_template

# From a column and its offset, to what that says of the item, in words.
Describe = Callable[[str, int], str]


def require_fitted(model: SequenceModel) -> FittedModel:
    if not isinstance(model, FittedModel):
        raise DsdmError(f"Only the dsdm model explains itself; this is {model.architecture.name}.")
    return model


def lead(model: FittedModel, chosen: Floats, rival: Floats) -> float:
    """How far one total of the model's scores is above another, without their rounding error."""
    steps = np.rint(np.array([chosen, rival], np.float64) / np.float32(model.table.scale))
    return int(steps[0].sum() - steps[1].sum()) * model.table.scale


def weigh(
    model: FittedModel, items: Sequences, item: int, choice: int, rival: int, describe: Describe
) -> Iterable[Evidence]:
    """Weights are whole multiples of one 32-bit scale, so they add up exactly, in any order."""
    table = model.table
    rows = table.score(np.ascontiguousarray(model.keys(items)[None, :, item]))
    steps = np.rint(rows / np.float32(table.scale))
    for template, step in zip(
        model.spec.templates, steps[:, choice] - steps[:, rival], strict=True
    ):
        if step:
            facts = [describe(column, offset) for column, offset in parse_template(template)]
            yield Evidence(" and ".join(facts) or "how common each is", int(step) * table.scale)
