"""The encoder's forward pass, for each instruction set."""

from .. import with_installed

__path__ = with_installed(__name__, __path__)
