"""Finding targets, and ranking their senses."""

from .. import with_installed

__path__ = with_installed(__name__, __path__)
