"""The compiled loops. They see arrays, never spaCy objects, and check the indices given."""

import sys
from importlib.util import find_spec
from pathlib import Path

if find_spec(f"{__name__}.table") is None:
    # Run from a source checkout, Python finds this folder first, though the install built the
    # kernel elsewhere.
    __path__ += [str(Path(entry, *__name__.split("."))) for entry in sys.path]
