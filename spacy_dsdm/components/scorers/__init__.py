"""The components' default scorers."""

from functools import partial

from ...old_names import find_moved

__getattr__ = partial(find_moved, __name__)
