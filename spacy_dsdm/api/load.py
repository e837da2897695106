"""The bundled pipeline."""

from collections.abc import Iterable
from typing import Any

import spacy
from spacy.language import Language

from .. import __version__
from ..choices import require_choice
from ..components.base.stored import BUNDLED_LANGUAGE
from ..components.catalogue import COMPONENTS
from ..errors import DsdmError
from ..parsing.schemes import SCHEMES

PIPE_NAMES = [f"dsdm_{component}" for component in COMPONENTS]
# As in weights/NOTICE.md: each source's name, address, licence and makers.
SOURCES = (
    (
        "UD English EWT 2.16",
        "https://github.com/UniversalDependencies/UD_English-EWT",
        "CC BY-SA 4.0",
        "Silveira, Dozat, de Marneffe, Bowman, Connor, Bauer and Manning, and contributors",
    ),
    (
        "PropBank release",
        "https://github.com/propbank/propbank-release",
        "CC BY-SA 4.0",
        "The PropBank project",
    ),
    (
        "GUM 11.1.0",
        "https://gucorpling.org/gum/",
        "CC BY 4.0; texts CC BY or CC BY-SA",
        "Amir Zeldes and the corpus's annotators",
    ),
    (
        "WordNet 3.0",
        "https://wordnet.princeton.edu/",
        "WordNet 3.0 licence",
        "Princeton University",
    ),
    (
        "SemCor 3.0",
        "https://github.com/marcverhagen/semcor",
        "Semantic Concordance licence",
        "Princeton University; mapped to WordNet 3.0 by Rada Mihalcea",
    ),
)


def load(
    *,
    disable: str | Iterable[str] = (),
    enable: str | Iterable[str] = (),
    exclude: str | Iterable[str] = (),
    scheme: str = "ud",
) -> Language:
    """An English pipeline on the bundled weights. A component is "dsdm_wsd", or just "wsd".

    disable: components to add switched off, for `nlp.enable_pipe`.
    enable: if any are named, the only components to leave switched on.
    exclude: components to leave out.
    scheme: the parser's trees and labels: "ud", or "spacy" for those of spaCy's English pipelines.
    """
    require_choice("scheme", scheme, SCHEMES)
    disabled, enabled, excluded = map(_pipe_names, (disable, enable, exclude))
    if both := enabled & (disabled | excluded):
        raise DsdmError(f"{min(both)} cannot be both enabled and disabled or excluded.")
    nlp = spacy.blank(BUNDLED_LANGUAGE, meta=_meta())
    for name in PIPE_NAMES:
        if name not in excluded:
            nlp.add_pipe(name, config={"scheme": scheme} if name == "dsdm_parser" else {})
            if name in disabled or (enabled and name not in enabled):
                nlp.disable_pipe(name)
    return nlp


def _pipe_names(given: str | Iterable[str]) -> set[str]:
    names = [given] if isinstance(given, str) else given
    full_names = [f"dsdm_{name}" if name in COMPONENTS else name for name in names]
    for name in full_names:
        require_choice("component", name, PIPE_NAMES)
    return set(full_names)


def _meta() -> dict[str, Any]:
    return {
        "name": "dsdm",
        "version": __version__,
        "description": "Tags, parses, chunks, word senses and semantic roles from table look-ups",
        "license": "CC BY-SA 4.0",
        "sources": [
            dict(zip(("name", "url", "license", "author"), source, strict=True))
            for source in SOURCES
        ],
    }
