"""Finds the files that a path names, inside folders and archives."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path, PurePath, PurePosixPath
from typing import IO

from ..errors import CorpusError
from .limits import MAX_FILE_BYTES
from .messages import too_large, unreadable, warn
from .signatures import ZIPPED_DOCUMENTS
from .unpacking import READING_ERRORS, Source, decompress, is_tar, tar_members

# In capitals only, so that license-plates.conll is a corpus.
ABOUT = r"(readme|licen[cs]e|copying)(\..*)?|(?-i:README|LICEN[CS]E|COPYING)[-_].*|stats\.xml"
PAPERWORK = re.compile(rf"{ABOUT}|(changelog|notice)(\..*)?", re.IGNORECASE)
# Nobody expects these to be part of a corpus, so leaving them out needs no warning.
NEVER_A_CORPUS = re.compile(rf"{ABOUT}|\._.*|\.DS_Store", re.IGNORECASE)
ALL = PurePosixPath()
# Office keeps a hidden ~$NAME beside each document that is open.
HIDDEN = (".", "__MACOSX", "~$")


@dataclass
class Sieve:
    """Chooses among the files of a folder or archive, and owns up to what it leaves out."""

    keeps_paperwork: bool = True
    left_out: list[str] = field(default_factory=list)

    def admits(self, member: PurePath, wanted: PurePath = ALL) -> bool:
        if not member.is_relative_to(wanted) and wanted.parts:
            return False
        parts = member.parts[len(wanted.parts) :]
        is_hidden = any(part.startswith(HIDDEN) and part != ".." for part in parts)
        if is_hidden or (parts and not self.keeps_paperwork and PAPERWORK.fullmatch(member.name)):
            if self.keeps_paperwork or not NEVER_A_CORPUS.fullmatch(member.name):
                self.left_out.append(str(member))
            return False
        return True

    def report(self, name: object) -> None:
        if self.left_out:
            kinds = "hidden files and links" + ("" if self.keeps_paperwork else " and paperwork")
            more = f" and {len(self.left_out) - 3:,} more" if len(self.left_out) > 3 else ""
            warn(f"{name}: left out {kinds}: {', '.join(self.left_out[:3])}{more}")
            self.left_out.clear()


@dataclass(frozen=True)
class File:
    """A file on disk, in an archive or on a stream. `name` is how errors refer to it."""

    name: str
    open: Callable[[], IO[bytes]]
    path: Path | None = None
    """The file on disk that holds it."""
    wanted: PurePosixPath = ALL
    """The place to read, if it is a tar archive."""

    @classmethod
    def from_bytes(cls, name: str, content: bytes) -> "File":
        return cls(name, partial(io.BytesIO, content))

    def read(self) -> bytes:
        try:
            with self.open() as stream:
                return read_whole(self.name, decompress(stream), MAX_FILE_BYTES)
        except READING_ERRORS as error:
            raise unreadable(self.name, error) from None

    def tar_names(self) -> list[str]:
        """The names of the files that it holds as a tar archive."""
        with self.open() as stream:
            return [str(member) for member, _ in tar_members(decompress(stream))]

    def unpack(self, keeps_paperwork: bool = True) -> Iterator[tuple[str, Source]]:
        """Its name and content, or those of each file that it holds as a tar archive."""
        with self.open() as stream:
            source = decompress(stream)
            if not is_tar(source):
                yield self.name, source
                return
            sieve, is_empty = Sieve(keeps_paperwork), True
            for member, content in tar_members(source):
                if not sieve.admits(member, self.wanted):
                    continue
                if content is None:
                    sieve.left_out.append(str(member))
                else:
                    is_empty = False
                    yield f"{self.name}/{member}", decompress(content)
            sieve.report(self.name)
            if is_empty:
                lack = f"has no member {self.wanted}" if self.wanted.parts else "holds no files"
                raise CorpusError(f"{self.name}: {lack}")


def read_whole(name: str, source: Source, limit: int, n_held: int = 0) -> bytes:
    content = io.BytesIO()
    while block := source.read(1 << 16):
        content.write(block)
        if n_held + content.tell() > limit:
            raise too_large(name, limit)
    return content.getvalue()


def list_files(path: Path, keeps_paperwork: bool = True) -> list[File]:
    """The file itself, or a folder's or zip's files in name order, to stream with `unpack`.

    A path may go on inside an archive: `conll2000.zip/conll2000/train.txt`.
    """
    sieve = Sieve(keeps_paperwork)
    files = list(_expand(path, sieve))
    sieve.report(path)
    if not files:
        raise CorpusError(f"{path}: holds no files to read")
    return files


def find_files(path: Path) -> list[File]:
    """A corpus's files, to `read` whole: those in tar archives too, but no README or licence."""
    return [inner for file in list_files(path, keeps_paperwork=False) for inner in _held(file)]


def _held(file: File) -> Iterator[File]:
    """Tar archives and pipes are read once from end to end, so their contents are kept."""
    is_pipe = file.path is not None and not file.path.is_file()
    if not is_pipe and not _is_tar(file):
        yield file
        return
    n_held = 0
    try:
        for name, source in file.unpack(keeps_paperwork=False):
            content = read_whole(file.name, source, MAX_FILE_BYTES, n_held)
            n_held += len(content)
            yield File.from_bytes(name, content)
    except READING_ERRORS as error:
        raise unreadable(file.name, error) from None


def _expand(path: Path, sieve: Sieve) -> Iterator[File]:
    if path.is_dir():
        for inner in _walk(path, path, sieve, frozenset()):
            yield from _expand(inner, sieve)
    elif _is_zip(path):
        yield from _zip_members(path, ALL, sieve)
    elif path.exists() or path.is_symlink():
        yield _on_disk(path)
    else:
        archive = next(filter(Path.is_file, path.parents), path)
        wanted = PurePosixPath(path.relative_to(archive).as_posix())
        if _is_zip(archive):
            yield from _zip_members(archive, wanted, sieve)
        elif _is_tar(_on_disk(archive)):
            yield _on_disk(archive, wanted)
        else:
            raise CorpusError(f"{path}: no such file or folder")


def _walk(root: Path, folder: Path, sieve: Sieve, above: frozenset[Path]) -> Iterator[Path]:
    """Follows links, but never round in a circle."""
    above |= {folder.resolve()}
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise unreadable(str(folder), error) from None
    for entry in entries:
        if not sieve.admits(entry.relative_to(root)):
            continue
        if entry.is_file():
            yield entry
        elif entry.is_dir() and entry.resolve() not in above:
            yield from _walk(root, entry, sieve, above)
        else:
            sieve.left_out.append(str(entry.relative_to(root)))


def _on_disk(path: Path, wanted: PurePosixPath = ALL) -> File:
    return File(str(path), lambda: path.open("rb"), path, wanted)


def _is_tar(file: File) -> bool:
    try:
        with file.open() as stream:
            return is_tar(decompress(stream))
    except READING_ERRORS:
        return False


def _is_zip(path: Path) -> bool:
    if not path.is_file() or path.suffix.lower() in ZIPPED_DOCUMENTS:
        return False
    try:
        with path.open("rb") as stream:
            return stream.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
    except OSError:
        return False


def _zip_members(path: Path, wanted: PurePosixPath, sieve: Sieve) -> Iterator[File]:
    try:
        with zipfile.ZipFile(path) as archive:
            names = sorted(name for name in archive.namelist() if not name.endswith("/"))
    except (*READING_ERRORS, ValueError) as error:
        raise CorpusError(f"{path}: a damaged zip file: {error}") from None
    if "[Content_Types].xml" in names or "mimetype" in names:
        # A document is one file, whatever its name.
        yield _on_disk(path)
        return
    chosen = [name for name in names if sieve.admits(PurePosixPath(name), wanted)]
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
        yield File(f"{path}/{name}", partial(open_member, name), path)
