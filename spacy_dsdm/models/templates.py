"""Feature templates, written as text: "tag[-1] word[0]" pairs the previous tag with this word."""

import hashlib
import re
from collections.abc import Sequence

from ..errors import DsdmError
from ..kernels.core.features import MAX_OFFSET, FeatureHasher
from ..kernels.core.table import MAX_FEATURES
from ..kernels.core.words import FEATURE_COLUMNS

BIAS = "bias"
ATOM = re.compile(r"([\w.]+)(?:\[([-+]?\d+)\])?")


def parse_template(template: str) -> list[tuple[str, int]]:
    """The template's columns and their offsets. A column without one is the item's own."""
    atoms = []
    for text in [] if template == BIAS else template.split():
        match = ATOM.fullmatch(text)
        if not match or abs(int(match[2] or 0)) > MAX_OFFSET:
            raise DsdmError(
                f"In the template {template!r}, {text!r} is not a column with an offset of at most "
                f"{MAX_OFFSET}, such as word[-1]."
            )
        atoms.append((match[1], int(match[2] or 0)))
    return atoms


def place_atoms(templates: Sequence[str], columns: Sequence[str]) -> list[list[tuple[int, int]]]:
    """Each template's atoms, as a column among `columns` and an offset."""
    if not 0 < len(templates) <= MAX_FEATURES:
        raise DsdmError(f"A model needs 1 to {MAX_FEATURES} templates; received {len(templates)}.")
    places = {name: place for place, name in enumerate(columns)}
    placed = []
    for template in templates:
        atoms = parse_template(template)
        if unknown := [f"{column}[{at}]" for column, at in atoms if column not in places]:
            raise DsdmError(
                f"In the template {template!r}, {unknown[0]!r} is not a column. "
                f"The columns are {', '.join(columns)}."
            )
        placed.append([(places[column], offset) for column, offset in atoms])
    return placed


def without_column(templates: Sequence[str], column: str) -> tuple[str, ...]:
    return tuple(t for t in templates if all(name != column for name, _ in parse_template(t)))


def compile_templates(
    templates: Sequence[str], columns: Sequence[str] = FEATURE_COLUMNS
) -> FeatureHasher:
    return FeatureHasher(list(map(hash_name, templates)), place_atoms(templates, columns))


def hash_name(name: str) -> int:
    """A well-mixed 64-bit key that is the same in every release."""
    digest = hashlib.blake2b(name.encode("utf-8", "surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "little")
