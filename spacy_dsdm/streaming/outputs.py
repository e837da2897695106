"""Docs to a shard's bytes, and the shards to one output."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from spacy.tokens import Doc, DocBin

from ..io.atomic import replacing
from ..io.writers.formats import TEXT_FORMATS, Format
from .shards import Annotated

FORMATS = (*TEXT_FORMATS, "spacy")
LARGE_DOCBIN_TOKENS = 2_000_000


def encode(format: str, docs: list[Doc], ids: list[Any]) -> bytes:
    if format == "spacy":
        return DocBin(docs=docs).to_bytes()
    style = TEXT_FORMATS[format]
    # An id may hold a surrogate, from a file's name. JSON reads the escape back as it was.
    return style.separator.join(map(style.render, docs, ids)).encode("utf-8", "backslashreplace")


def write_output(
    shards: Iterable[Annotated], format: str, output: Path | None, drafts: Path | None = None
) -> None:
    """Without a path, text goes to standard output as each shard arrives."""
    shards = (shard for shard in shards if shard.n_docs)
    if output is None:
        for piece in _join_text(shards, TEXT_FORMATS[format]):
            print(piece, end="", file=sys.stdout, flush=True)
        return
    with replacing(output, drafts) as draft:
        if format == "spacy":
            draft.write_bytes(_join_docbins(shards))
        else:
            with draft.open("w", encoding="utf-8") as stream:
                stream.writelines(_join_text(shards, TEXT_FORMATS[format]))


def _join_text(shards: Iterable[Annotated], style: Format) -> Iterator[str]:
    yield style.header
    for number, shard in enumerate(shards):
        yield (style.separator if number else "") + shard.content.decode("utf-8")
    yield style.footer


def _join_docbins(shards: Iterable[Annotated]) -> bytes:
    joined, n_tokens = DocBin(), 0
    for shard in shards:
        joined.merge(DocBin().from_bytes(shard.content))
        if n_tokens <= LARGE_DOCBIN_TOKENS < n_tokens + shard.n_tokens:
            warnings.warn(
                "A DocBin is held in memory until it is complete. The other formats stream.",
                stacklevel=2,
            )
        n_tokens += shard.n_tokens
    return joined.to_bytes()
