"""What the readers of texts take and yield."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import IO, Any, NamedTuple

from ...io.decoding import TextFile
from ...io.documents import Contents, seekable
from ...io.files import read_whole
from ...io.limits import MAX_PAGE_BYTES, MAX_TEXT_LENGTH
from ...io.lines import Piece, read_pieces
from ...io.messages import Fault, place
from ...io.unpacking import Source

SPLITS = ("file", "paragraph", "line")


class Part(NamedTuple):
    """Where a part of a long text stands in the whole."""

    number: int
    start_char: int
    is_last: bool


class Page(NamedTuple):
    """Where a page begins in its record's text. One that began in an earlier part begins at 0."""

    start_char: int
    number: int
    """Its place in the file, counted from 1."""


class Record(NamedTuple):
    """The text of one Doc."""

    place: str
    id: Any
    """A string, or whichever JSON value the input gave."""
    text: str
    has_blocks: bool = False
    """Each blank line ends a block of a page, and so a sentence."""
    part: Part | None = None
    fields: dict[str, Any] = {}  # noqa: RUF012
    """The input's other fields, as JSON values. Records may share it, so never change it."""
    date: str | None = None
    """When it was written, in ISO form: a day, a month or a year."""
    pages: tuple[Page, ...] = ()
    lead: str = ""
    """For a part: what its names and pronouns may point back to. It is read, but not written."""

    def page_at(self, offset: int) -> int | None:
        """The number of the page that holds a character of `text`, if it has pages."""
        n_begun = bisect_right(self.pages, offset, key=lambda page: page.start_char)
        return self.pages[n_begun - 1].number if n_begun else None

    def pages_between(self, start: int, end: int) -> tuple[Page, ...]:
        """The pages of `text[start:end]`, with offsets into that."""
        first, last = (
            bisect_right(self.pages, offset, key=lambda page: page.start_char)
            for offset in (start, end - 1)
        )
        pages = self.pages[max(first - 1, 0) : last]
        return tuple(Page(max(page.start_char - start, 0), page.number) for page in pages)


Item = Record | Fault


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How to read the inputs."""

    format: str | None = None
    split: str = "file"
    text_field: str = "text"
    id_field: str | None = None
    """If it is named, every record must have it."""
    date_field: str | None = None
    date_order: str | None = None
    """`dmy` or `mdy`, for dates such as 01/02/2024."""
    encoding: str | None = None
    max_length: int = MAX_TEXT_LENGTH
    """The most characters in one text."""


@dataclass(frozen=True)
class Input:
    """An opened file. Read it once, in one of these ways."""

    name: str
    source: Source
    reading: Reading

    def pieces(self, notes_ends: bool = False) -> Iterator[Piece]:
        return read_pieces(self.name, self.source, self.reading.encoding, notes_ends)

    def whole(self) -> str:
        content = read_whole(self.name, self.source, MAX_PAGE_BYTES)
        return TextFile.decode(self.name, content, self.reading.encoding).text

    def seekable(self) -> AbstractContextManager[IO[bytes]]:
        return seekable(self.name, self.source)


@dataclass(frozen=True)
class TextReader:
    read: Callable[[Input], Iterator[Item]]
    endings: tuple[str, ...] = ()
    recognises: Callable[[str, Reading], bool] = lambda *_: False
    """Given the beginning of a file whose ending no reader has."""
    has_pages: bool = False
    recognises_bytes: Callable[[Contents], bool] | None = None
    """For a binary format, which is told by its content whatever the file's ending."""


def record_at(name: str, line: int, text: str, id: Any = None) -> Record:
    return Record(place(name, line), f"{name}:{line}" if id is None else id, text)


@dataclass
class LineIds:
    """Ids for records that have none, where several may begin on one line."""

    name: str
    _line: int = 0
    _count: int = 0

    def next(self, line: int) -> str:
        self._count = self._count + 1 if line == self._line else 1
        self._line = line
        return f"{self.name}:{line}" + (f"#{self._count}" if self._count > 1 else "")
