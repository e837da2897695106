"""Opens binary documents, and says what is wrong with those that cannot be opened."""

import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from typing import IO, Any
from xml.etree import ElementTree

from ..errors import CorpusError
from .limits import MAX_FILE_BYTES
from .messages import too_large
from .unpacking import READING_ERRORS, Source

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# The parts that tell Office's older files apart. A compound file's index has them in UTF-16.
STREAMS = ("EncryptedPackage", "WordDocument", "Workbook", "Book", "__properties_version1.0")
# A multiple of the size of an entry in that index.
BLOCK_BYTES, ENTRY_BYTES = 1 << 20, 128
DAMAGE = (*READING_ERRORS, ValueError, LookupError, OverflowError, ElementTree.ParseError)


@dataclass(frozen=True)
class Contents:
    """What a binary format is told by."""

    head: bytes
    parts: frozenset[str] = frozenset()
    """The names in a zip, or those of STREAMS in a compound file."""
    media_type: str = ""
    """As OpenDocument and EPUB declare it."""

    @classmethod
    def of_container(cls, name: str, file: IO[bytes]) -> "Contents":
        """Raises if the document is damaged, encrypted or too large."""
        head = file.read(len(ZIP))
        if head == COMPOUND:
            streams = frozenset(_streams(file))
            if "EncryptedPackage" in streams:
                raise encrypted(name)
            return cls(head, streams)
        with open_zip(name, file) as archive:
            parts, media_type = frozenset(archive.namelist()), ""
            if "mimetype" in parts:
                media_type = archive.open("mimetype").read(100).decode("latin-1").strip()
            manifest = "META-INF/manifest.xml"
            if manifest in parts and b":encryption-data" in archive.open(manifest).read(1 << 20):
                raise encrypted(name)
            return cls(head, parts, media_type)

    def has(self, pattern: str) -> bool:
        """Whether some part has such a name."""
        return any(re.fullmatch(pattern, part) for part in self.parts)


def is_container(head: bytes) -> bool:
    """A zip or a compound file: several formats share each."""
    return head.startswith((ZIP, COMPOUND))


def _streams(file: IO[bytes]) -> Iterator[str]:
    file.seek(0)
    entries = {f"{stream}\0".encode("utf-16-le"): stream for stream in STREAMS}
    pattern = re.compile(b"|".join(map(re.escape, entries)))
    for block in iter(partial(file.read, BLOCK_BYTES), b""):
        yield from (entries[x[0]] for x in pattern.finditer(block) if x.start() % ENTRY_BYTES == 0)


@contextmanager
def seekable(name: str, source: Source) -> Iterator[IO[bytes]]:
    """The file itself; or if it comes from a pipe or an archive, a temporary copy."""
    if file := source.rewound():
        yield file
        return
    with tempfile.TemporaryFile() as copy:
        while block := source.read(BLOCK_BYTES):
            if copy.tell() + len(block) > MAX_FILE_BYTES:
                raise too_large(name, MAX_FILE_BYTES)
            copy.write(block)
        copy.flush()
        with open(copy.fileno(), "rb", closefd=False) as reader:
            reader.seek(0)
            yield reader


@contextmanager
def open_zip(name: str, file: IO[bytes]) -> Iterator[zipfile.ZipFile]:
    """Whatever goes wrong while it is open is reported as damage."""
    try:
        with zipfile.ZipFile(file) as archive:
            members = archive.infolist()
            if any(member.flag_bits & 1 for member in members):
                raise encrypted(name)
            # zipfile never unpacks more of a member than this says.
            if sum(member.file_size for member in members) > MAX_FILE_BYTES:
                raise too_large(name, MAX_FILE_BYTES)
            yield archive
    except CorpusError:
        raise
    except DAMAGE as error:
        raise damaged(name, error) from None


def parse_xml(archive: zipfile.ZipFile, part: str, target: Any = None) -> Any:
    """A part's root element, or what `target` makes of its events. Nothing is ever fetched."""
    parser = ElementTree.XMLParser(target=target)
    with archive.open(part) as stream:
        for number, block in enumerate(iter(partial(stream.read, BLOCK_BYTES), b"")):
            if not number and b"<!ENTITY" in block.replace(b"\0", b""):
                raise ValueError(f"{part} declares entities")
            parser.feed(block)
    return parser.close()


def require_extra(name: str, module: str) -> None:
    """Raises unless that module of the extra is installed."""
    if find_spec(module) is None:
        raise CorpusError(
            f'{name}: needs the "documents" extra: pip install "spacy-dsdm[documents]"'
        )


def damaged(name: str, cause: object) -> CorpusError:
    words = " ".join(str(cause).split())[:200].rstrip(".")
    return CorpusError(f"{name}: damaged, or not what its name says: {words}")


def encrypted(name: str) -> CorpusError:
    return CorpusError(f"{name}: encrypted. Save a copy without its password or protection.")
