"""Streams of bytes, through compression and tar archives, which need not be seekable."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import PurePosixPath
from typing import IO, Any

HEAD_SIZE = 4096
DECOMPRESSORS: dict[re.Pattern[bytes], Callable[[IO[bytes]], Any]] = {
    re.compile(rb"\x1f\x8b"): gzip.open,
    re.compile(rb"BZh\d(1AY&SY|\x17rE8P)"): bz2.open,
    re.compile(rb"\xfd7zXZ\x00"): lzma.open,
}
READING_ERRORS = (
    EOFError, OSError, RuntimeError, UnicodeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError,
    tarfile.TarError,
)  # fmt: skip


class Source(io.RawIOBase):
    """A stream whose first bytes can be looked at before it is read, even if it is a pipe."""

    def __init__(self, stream: Any) -> None:
        self.head = self._unread = stream.read(HEAD_SIZE)
        self._stream = stream

    def rewound(self) -> IO[bytes] | None:
        """Before any reading: the stream at its start, if it is a plain file or is in memory."""
        stream: Any = self._stream
        is_plain = type(stream) in (io.BufferedReader, io.BytesIO) and stream.seekable()
        if not is_plain or stream.tell() != len(self.head):
            return None
        stream.seek(0)
        return stream

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        # read1 hands over what comes before the damage in a truncated file.
        block = self._unread[: len(buffer)] or self._stream.read1(len(buffer))
        self._unread = self._unread[len(block) :]
        buffer[: len(block)] = block
        return len(block)


def decompress(stream: Any) -> Source:
    source = Source(stream)
    for signature, open_packed in DECOMPRESSORS.items():
        if signature.match(source.head):
            return Source(open_packed(io.BufferedReader(source)))
    return source


def is_tar(source: Source) -> bool:
    return source.head[257:263] in (b"ustar\x00", b"ustar ") and 0 in source.head[:257]


def tar_members(source: Source) -> Iterator[tuple[PurePosixPath, IO[bytes] | None]]:
    """In stored order. A stream lasts until the next is asked for; a link has none."""
    with tarfile.open(fileobj=io.BufferedReader(source), mode="r|") as archive:
        while member := archive.next():
            if not member.isdir():
                stream = archive.extractfile(member) if member.isfile() else None
                yield PurePosixPath(member.name), stream
