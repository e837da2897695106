"""Finds the files that a path names, inside folders and archives, and unpacks them."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path, PurePath, PurePosixPath
from typing import IO, Any

from ..errors import CorpusError

MAX_FILE_BYTES = 1 << 30

DECOMPRESSORS: dict[re.Pattern[bytes], Callable[[IO[bytes]], Any]] = {
    re.compile(rb"\x1f\x8b"): gzip.open,
    re.compile(rb"BZh\d(1AY&SY|\x17rE8P)"): bz2.open,
    re.compile(rb"\xfd7zXZ\x00"): lzma.open,
}
UNPACKING_ERRORS = (
    EOFError, OSError, RuntimeError, UnicodeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError,
)  # fmt: skip
PAPERWORK = re.compile(r"(readme|licen[cs]e|copying|changelog|notice)(\..*)?|stats\.xml", re.I)


@dataclass(frozen=True)
class File:
    """A file on disk, in an archive or on a stream. `name` is how errors refer to it."""

    name: str
    open: Callable[[], IO[bytes]]

    @classmethod
    def from_bytes(cls, name: str, content: bytes) -> "File":
        return cls(name, partial(io.BytesIO, content))

    def read(self) -> bytes:
        try:
            with self.open() as stream:
                content = self._read_within_limit(stream)
            for signature, decompress in DECOMPRESSORS.items():
                if signature.match(content):
                    return self._read_within_limit(decompress(io.BytesIO(content)))
        except UNPACKING_ERRORS as error:
            cause = getattr(error, "strerror", None) or error
            raise CorpusError(f"{self.name}: cannot be read: {cause}") from None
        return content

    def _read_within_limit(self, stream: IO[bytes]) -> bytes:
        content = io.BytesIO()
        while block := stream.read(1 << 24):
            content.write(block)
            if content.tell() > MAX_FILE_BYTES:
                raise CorpusError(
                    f"{self.name}: larger than the limit of {MAX_FILE_BYTES:,} bytes, unpacked. "
                    "Split it into several files."
                )
        return content.getvalue()


def find_files(path: Path) -> list[File]:
    """The file itself, or a folder's or zip's files in name order.

    A path may go on inside a zip: `conll2000.zip/conll2000/train.txt`. Hidden files, READMEs and
    licences in a folder or zip are left out.
    """
    files = list(_expand(path))
    if not files:
        raise CorpusError(f"{path}: holds no files to read")
    return files


def _expand(path: Path) -> Iterator[File]:
    if path.is_dir():
        for inner in sorted(path.rglob("*")):
            if inner.is_file() and is_content(inner.relative_to(path)):
                yield from _expand(inner)
    elif _is_zip(path):
        yield from _zip_members(path, PurePosixPath())
    elif path.exists():
        yield File(str(path), lambda: path.open("rb"))
    elif archive := next(filter(_is_zip, path.parents), None):
        yield from _zip_members(archive, PurePosixPath(path.relative_to(archive).as_posix()))
    else:
        raise CorpusError(f"{path}: no such file or folder")


def is_content(path: PurePath) -> bool:
    hidden = any(part.startswith((".", "__MACOSX")) for part in path.parts)
    return not hidden and not PAPERWORK.fullmatch(path.name)


def _is_zip(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with path.open("rb") as stream:
            return stream.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
    except OSError:
        return False


def _zip_members(path: Path, wanted: PurePosixPath) -> Iterator[File]:
    try:
        with zipfile.ZipFile(path) as archive:
            names = sorted(name for name in archive.namelist() if not name.endswith("/"))
    except (*UNPACKING_ERRORS, ValueError) as error:
        raise CorpusError(f"{path}: a damaged zip file: {error}") from None
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise CorpusError(f"{path}: an office document, not text. Save it as plain text.")
    chosen = [
        name
        for name in names
        if (member := PurePosixPath(name)) == wanted
        or (member.is_relative_to(wanted) and is_content(member.relative_to(wanted)))
    ]
    if wanted.parts and not chosen:
        raise CorpusError(f"{path}: has no member {wanted}. It holds {', '.join(names[:8])}")
    # Opening an archive reads its whole index, so its members share one opening.
    opened = cache(partial(zipfile.ZipFile, path))

    def open_member(name: str) -> IO[bytes]:
        member = opened().open(name)
        if name == chosen[-1]:
            # The member keeps the archive's file open until it is closed itself.
            opened().close()
            opened.cache_clear()
        return member

    for name in chosen:
        yield File(f"{path}/{name}", partial(open_member, name))
