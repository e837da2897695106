"""BeamSearch search, its trainer, and rewriting rules."""

from .. import with_installed

__path__ = with_installed(__name__, __path__)
