"""Whether a table needs a column for the page, which must be known before its first row."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from ...errors import CorpusError
from ...io.files import File
from ...io.messages import warn
from ...io.packing import ending_of
from ...io.unpacking import READING_ERRORS
from .formats import READERS
from .records import Item, Reading, Record

PAGED_ENDINGS = {end for reader in READERS.values() if reader.has_pages for end in reader.endings}


def find_pages(
    files: list[File], reading: Reading, items: Iterator[Item]
) -> tuple[bool, Iterator[Item]]:
    """Whether the files' names or the first record show that there are pages; and the items."""
    if reading.format:
        return READERS[reading.format].has_pages, items
    if any(ending_of(name) in PAGED_ENDINGS for file in files for name in _names(file)):
        return True, items
    first = list(islice(items, 1))
    if any(map(_is_paged, first)):
        return True, chain(first, items)
    return False, chain(first, _warn_of_pages(items))


def _names(file: File) -> Iterator[str]:
    yield file.name
    if file.path and file.path.is_file() and ending_of(file.name) in (".tar", ".tgz"):
        # Whatever is wrong with the archive is reported when it is read.
        with suppress(CorpusError, *READING_ERRORS):
            yield from file.tar_names()


def _is_paged(item: Item) -> bool:
    return isinstance(item, Record) and bool(item.pages)


def _warn_of_pages(items: Iterator[Item]) -> Iterator[Item]:
    for item in items:
        yield item
        if isinstance(item, Record) and item.pages:
            warn(
                f"{item.place}: the rows lack its pages. End its name with .pdf, or give it first."
            )
            yield from items
