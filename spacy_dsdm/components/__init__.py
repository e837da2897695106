"""The spaCy-facing layer: Doc in, Doc out."""

from ..old_names import old_folder

__path__.append(old_folder(__name__))
