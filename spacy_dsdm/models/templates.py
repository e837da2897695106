"""Feature templates, written as text: "tag[-1] word[0]" pairs the previous tag with this word."""

import hashlib
import re
from collections.abc import Sequence

from ..errors import DsdmError
from ..kernels.core.features import MAX_OFFSET, FeatureHasher
from ..kernels.core.table import MAX_FEATURES
from ..kernels.core.words import VIEWS

BIAS = "bias"
ATOM = re.compile(r"([\w.]+)(?:\[([-+]?\d+)\])?")


def parse_template(template: str) -> list[tuple[str, int]]:
    """The template's views and their offsets. A view without one is the item's own."""
    atoms = []
    for text in [] if template == BIAS else template.split():
        match = ATOM.fullmatch(text)
        if not match or abs(int(match[2] or 0)) > MAX_OFFSET:
            raise DsdmError(
                f"In the template {template!r}, {text!r} is not a view with an offset of at most "
                f"{MAX_OFFSET}, such as word[-1]."
            )
        atoms.append((match[1], int(match[2] or 0)))
    return atoms


def place_atoms(templates: Sequence[str], views: Sequence[str]) -> list[list[tuple[int, int]]]:
    """Each template's atoms, as a column among `views` and an offset."""
    if not 0 < len(templates) <= MAX_FEATURES:
        raise DsdmError(f"A model needs 1 to {MAX_FEATURES} templates; received {len(templates)}.")
    columns = {view: column for column, view in enumerate(views)}
    placed = []
    for template in templates:
        atoms = parse_template(template)
        if unknown := [f"{view}[{at}]" for view, at in atoms if view not in columns]:
            raise DsdmError(
                f"In the template {template!r}, {unknown[0]!r} is not a view. "
                f"The views are {', '.join(views)}."
            )
        placed.append([(columns[view], offset) for view, offset in atoms])
    return placed


def without_view(templates: Sequence[str], view: str) -> tuple[str, ...]:
    return tuple(t for t in templates if all(name != view for name, _ in parse_template(t)))


def compile_templates(templates: Sequence[str], views: Sequence[str] = VIEWS) -> FeatureHasher:
    return FeatureHasher(list(map(hash_name, templates)), place_atoms(templates, views))


def hash_name(name: str) -> int:
    """A well-mixed 64-bit key that is the same in every release."""
    digest = hashlib.blake2b(name.encode("utf-8", "surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "little")
