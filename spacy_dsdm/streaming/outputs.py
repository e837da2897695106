"""Writes the shards to a file, a folder or standard output."""

import codecs
import re
import sys
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from ..errors import DsdmError
from ..formats.writers.writer import EncodedShard, Writer
from ..io.atomic import is_stream, replacing, require_writable
from ..io.packing import write_file
from .shards import Annotated

SHARD_NAME = "shard-{:08}{}"


def write_output(
    shards: Iterable[Annotated], writer: Writer, output: Path | None, drafts: Path | None = None
) -> None:
    """Without a path, each shard goes to standard output as it arrives."""
    encoded = (EncodedShard(s.content, s.n_tokens, s.part) for s in shards if s.n_docs)
    if output is None:
        _print(writer.join(encoded))
    elif writer.is_folder:
        with replacing(output, drafts) as draft:
            draft.mkdir()
            for number, shard in enumerate(encoded):
                (draft / SHARD_NAME.format(number, writer.shard_ending)).write_bytes(shard.content)
            # A long run leaves time for someone to put a file there.
            require_shard_folder(output, writer.shard_ending)
    else:
        mark = b"" if is_stream(output) else writer.file_mark
        write_file(output, chain([mark], writer.join(encoded)), drafts)


def _print(blocks: Iterable[bytes]) -> None:
    sys.stdout.flush()
    # A notebook's standard output takes only text.
    stream = getattr(sys.stdout, "buffer", sys.stdout)
    for block in codecs.iterdecode(blocks, "utf-8") if stream is sys.stdout else blocks:
        stream.write(block)  # type: ignore[arg-type]
        stream.flush()


def require_shard_folder(folder: Path, ending: str) -> None:
    """Writing replaces the folder, so it must hold nothing but an earlier run's shards."""
    require_writable(folder)
    if not folder.exists():
        return
    if not folder.is_dir():
        raise DsdmError(f"{folder}: is a file. Name a folder for the shards.")
    names = sorted(path.name for path in folder.iterdir())
    is_shard = re.compile(r"shard-\d{8}" + re.escape(ending))
    if other := next((name for name in names if not is_shard.fullmatch(name)), None):
        raise DsdmError(f"{folder}: holds other files, such as {other}. Name a new folder.")
    if folder.samefile(Path.cwd()):
        raise DsdmError(f"{folder}: is the current folder, which cannot be replaced.")
