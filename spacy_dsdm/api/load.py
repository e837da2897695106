"""The bundled pipeline."""

import spacy
from spacy.language import Language

from ..components.base.stored import BUNDLED_LANGUAGE
from ..components.catalogue import COMPONENTS


def load() -> Language:
    """An English pipeline with every component, on the bundled weights."""
    nlp = spacy.blank(BUNDLED_LANGUAGE)
    for component in COMPONENTS:
        nlp.add_pipe(f"dsdm_{component}")
    return nlp
