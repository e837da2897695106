"""The components' default scorers."""

# The first release's pickles name these here.
from .chunks import score_chunks  # noqa: F401
from .parses import score_parses  # noqa: F401
from .tags import score_tags  # noqa: F401
