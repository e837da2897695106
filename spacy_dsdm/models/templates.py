"""Feature templates, written as text: "tag[-1] word[0]" pairs the previous tag with this word."""

import hashlib
import re
from collections.abc import Sequence

from ..errors import DsdmError
from ..kernels.features import MAX_OFFSET, FeatureHasher
from ..kernels.table import MAX_FEATURES
from .sequences import COLUMN

BIAS = "bias"
ATOM = re.compile(r"(\w+)\[([-+]?\d+)\]")


def parse_template(template: str) -> list[tuple[str, int]]:
    """The template's views and their offsets."""
    atoms = []
    for text in [] if template == BIAS else template.split():
        match = ATOM.fullmatch(text)
        if not match or match[1] not in COLUMN or abs(int(match[2])) > MAX_OFFSET:
            raise DsdmError(
                f"In the template {template!r}, {text!r} is not a view with an offset of at most "
                f"{MAX_OFFSET}, such as word[-1]. The views are {', '.join(COLUMN)}."
            )
        atoms.append((match[1], int(match[2])))
    return atoms


def without_view(templates: Sequence[str], view: str) -> tuple[str, ...]:
    return tuple(t for t in templates if all(name != view for name, _ in parse_template(t)))


def compile_templates(templates: Sequence[str]) -> FeatureHasher:
    if not 0 < len(templates) <= MAX_FEATURES:
        raise DsdmError(f"A model needs 1 to {MAX_FEATURES} templates; received {len(templates)}.")
    atoms = [[(COLUMN[view], at) for view, at in parse_template(t)] for t in templates]
    return FeatureHasher([hash_name(template) for template in templates], atoms)


def hash_name(name: str) -> int:
    """A well-mixed 64-bit key that is the same in every release."""
    digest = hashlib.blake2b(name.encode("utf-8", "surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "little")
