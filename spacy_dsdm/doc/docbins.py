"""Writing DocBins."""

from collections.abc import Iterable
from pathlib import Path

import srsly
from spacy.tokens import Doc, DocBin

from ..io.atomic import replacing


def write_docbin(docs: Iterable[Doc], path: Path) -> None:
    content = DocBin(docs=docs).to_bytes()
    with replacing(path) as draft:
        draft.write_bytes(content)


def stop_searching_for_plugins() -> None:
    """srsly looks through every installed package for each span group that it packs or unpacks.

    This affects the whole process, so it is only for our own programs.
    """
    srsly.msgpack.msgpack_decoders.entry_points = srsly.msgpack.msgpack_encoders.entry_points = (
        False
    )
