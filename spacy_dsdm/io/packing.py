"""Writes a file atomically, compressed if its name asks for that."""

import bz2
import gzip
import lzma
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from pathlib import Path, PurePath
from typing import IO, Any

from .atomic import is_stream, replacing

COMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    # Without a name or a time in its header, the same content gives the same file.
    ".gz": lambda stream: gzip.GzipFile("", "wb", 6, stream, mtime=0),
    ".bz2": lambda stream: bz2.open(stream, "wb"),  # noqa: SIM115
    ".xz": lambda stream: lzma.open(stream, "wb"),  # noqa: SIM115
}


def ending_of(name: str) -> str:
    """The ending that tells a file's format: `.csv` for `A.CSV.gz`."""
    path = PurePath(name.lower())
    return (path.with_suffix("") if path.suffix in COMPRESSORS else path).suffix


def write_file(path: Path, blocks: Iterable[bytes], drafts: Path | None = None) -> None:
    compress = COMPRESSORS.get(path.suffix.lower(), nullcontext)
    # /dev/stdout may be a file that the shell opened for appending.
    mode = "ab" if is_stream(path) else "wb"
    with replacing(path, drafts) as draft, draft.open(mode) as file, compress(file) as stream:
        for block in blocks:
            stream.write(block)
