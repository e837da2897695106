"""Opens files as streams of bytes, through compression and tar archives, never seeking."""

import io
import tarfile
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from ..errors import CorpusError
from .files import DECOMPRESSORS, UNPACKING_ERRORS, File, is_content

HEAD_SIZE = 4096
READING_ERRORS = (*UNPACKING_ERRORS, tarfile.TarError)
UNSUPPORTED = {
    b"\x28\xb5\x2f\xfd": "is compressed with Zstandard. Pipe it in through `zstd -dc`",
    b"PK\x03\x04": "is a zip, which can only be read from a file of its own",
}


class Source(io.RawIOBase):
    """A stream whose first bytes can be looked at before it is read, even if it is a pipe."""

    def __init__(self, stream: Any) -> None:
        self.head = self._unread = stream.read(HEAD_SIZE)
        self._stream = stream

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        # read1 hands over what comes before the damage in a truncated file.
        block = self._unread[: len(buffer)] or self._stream.read1(len(buffer))
        self._unread = self._unread[len(block) :]
        buffer[: len(block)] = block
        return len(block)


def unpack(file: File) -> Iterator[tuple[str, Source]]:
    """The file's name and content, or those of each file in a tar archive, in stored order."""
    with file.open() as stream:
        source = _decompress(stream)
        if source.head[257:263] not in (b"ustar\x00", b"ustar ") or 0 not in source.head[:257]:
            yield file.name, source
            return
        with tarfile.open(fileobj=io.BufferedReader(source), mode="r|") as archive:
            while member := archive.next():
                path = PurePosixPath(member.name)
                if member.isfile() and is_content(path):
                    yield f"{file.name}/{path}", _decompress(archive.extractfile(member))


def _decompress(stream: Any) -> Source:
    source = Source(stream)
    for signature, decompress in DECOMPRESSORS.items():
        if signature.match(source.head):
            return Source(decompress(io.BufferedReader(source)))
    return source


def require_supported(name: str, source: Source) -> None:
    if advice := UNSUPPORTED.get(source.head[:4]):
        raise CorpusError(f"{name}: {advice}")


def unreadable(place: str, error: BaseException) -> CorpusError:
    return CorpusError(f"{place}: cannot be read: {getattr(error, 'strerror', None) or error}")
