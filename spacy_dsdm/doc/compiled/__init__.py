"""The compiled loops that touch spaCy's objects."""

from ...kernels import with_installed

__path__ = with_installed(__name__, __path__)
