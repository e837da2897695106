"""A book's chapters in reading order, each read as a page is."""

import posixpath
import zipfile
from collections.abc import Iterator
from urllib.parse import unquote

from ...errors import CorpusError
from ...io.documents import damaged, encrypted, open_zip, parse_xml
from ...io.messages import Fault
from ...io.unpacking import Source
from .html import read_html
from .records import Input, Item, Record, TextReader

CONTAINER, ENCRYPTION = "META-INF/container.xml", "META-INF/encryption.xml"
# Our name for each of Dublin Core's.
FIELDS = {"title": "title", "author": "creator", "date": "date"}


def read_epub(input: Input) -> Iterator[Item]:
    with input.seekable() as file, open_zip(input.name, file) as archive:
        root = parse_xml(archive, CONTAINER).find(".//{*}rootfile")
        if root is None:
            raise damaged(input.name, f"{CONTAINER} names no package")
        package = parse_xml(archive, path := root.get("full-path", ""))
        fields = {
            ours: (package.findtext(f"{{*}}metadata//{{*}}{theirs}") or "").strip()
            for ours, theirs in FIELDS.items()
        }
        items = {item.get("id"): item for item in package.iterfind(".//{*}item")}
        spine = [items[entry.get("idref")] for entry in package.iterfind(".//{*}itemref")]
        chapters = dict.fromkeys(
            posixpath.normpath(posixpath.join(path, "..", unquote(item.get("href", ""))))
            for item in spine
            if "html" in item.get("media-type", "html")
            and "nav" not in item.get("properties", "").split()
        )
        if chapters.keys() & _encrypted_parts(archive):
            raise encrypted(input.name)
        is_empty = True
        for chapter in chapters:
            for item in _read_chapter(input, archive, chapter):
                is_empty = False
                yield item._replace(fields=fields) if isinstance(item, Record) else item
        if is_empty:
            raise CorpusError(f"{input.name}: has no text. If it is scanned, run OCR on it first.")


def _read_chapter(book: Input, archive: zipfile.ZipFile, part: str) -> Iterator[Item]:
    name = f"{book.name}/{part}"
    try:
        with archive.open(part) as stream:
            items = read_html(Input(name, Source(stream), book.reading), is_xml=True)
        yield from (item for item in items if isinstance(item, Fault) or item.text)
    except KeyError:
        yield Fault(str(damaged(name, "the book lacks this chapter")))
    except CorpusError as error:
        yield Fault(str(error))


def _encrypted_parts(archive: zipfile.ZipFile) -> set[str]:
    """Most books that list any have scrambled only their fonts."""
    if ENCRYPTION not in archive.namelist():
        return set()
    references = parse_xml(archive, ENCRYPTION).iterfind(".//{*}CipherReference")
    return {unquote(reference.get("URI", "")) for reference in references}


READER = TextReader(
    read_epub, (".epub",), recognises_bytes=lambda contents: CONTAINER in contents.parts
)
