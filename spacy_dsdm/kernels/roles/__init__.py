"""Clauses, candidate arguments and whole frames."""

from .. import with_installed

__path__ = with_installed(__name__, __path__)
