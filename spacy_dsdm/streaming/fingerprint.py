"""Tells whether two machines, or two runs, have the same pipeline."""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path, PurePath
from typing import TypeVar

import spacy
from spacy.language import Language

from .. import __version__
from ..errors import DsdmError
from ..models.bundled import FOLDER as BUNDLED

P = TypeVar("P", bound=PurePath)


def fingerprint(nlp: Language) -> str:
    """A saved pipeline may borrow bundled weights, so those always count."""
    digest = hashlib.sha256(f"{__version__} {spacy.about.__version__}".encode())
    for folder in filter(None, (BUNDLED, nlp.path)):
        # A pipeline's own files are its config and what lies in its components' folders.
        parts = ["."] if folder is BUNDLED else ["config.cfg", "tokenizer", *nlp.component_names]
        for part in map(Path(folder).joinpath, parts):
            for file in filter(Path.is_file, [part, *in_order(part.rglob("*"))]):
                digest.update(hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()


def in_order(paths: Iterable[P]) -> list[P]:
    """The same on every system. Windows would sort them without regard to case."""
    return sorted(paths, key=lambda path: path.parts)


def load_matching(load: Callable[[], Language], expected: str) -> Language:
    try:
        nlp = load()
    except DsdmError as error:
        raise DsdmError(f"On a worker: {error}") from None
    if fingerprint(nlp) != expected:
        raise DsdmError(
            "A worker has another pipeline, or another release of spaCy or spacy-dsdm, than this "
            "machine. Install the same everywhere."
        )
    return nlp
