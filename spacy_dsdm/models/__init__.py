"""Sequence models, and the file that holds their weights."""

from ..old_names import old_folder

__path__.append(old_folder(__name__))
