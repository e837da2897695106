"""A PDF's text layer, as paragraphs that run on over its lines and pages."""

import unicodedata
from collections.abc import Iterator

from ....errors import CorpusError
from ....io.documents import require_extra
from ....io.messages import warn
from ..blocks import block_records
from ..records import Input, Item, TextReader
from .lines import PrintedPage, read_pages
from .margins import without_margins
from .paragraphs import find_paragraphs

OCR = "Run OCR on it first, as `ocrmypdf` does."
SAMPLE_LINES = 200


def read_pdf(input: Input) -> Iterator[Item]:
    name = input.name
    require_extra(name, "pypdfium2")
    with input.seekable() as file:
        pages = without_margins(list(read_pages(name, file)))
    scanned = [page.number for page in pages if page.has_pictures and not page.lines]
    if not any(page.lines for page in pages):
        raise CorpusError(f"{name}: {'scanned, with' if scanned else 'has'} no text layer. {OCR}")
    if _is_garbled(pages):
        raise CorpusError(f"{name}: its fonts do not say which letters they draw. {OCR}")
    if scanned:
        warn(
            f"{name}, page {scanned[0]}: left out a page that is scanned, or is only a picture "
            f"({len(scanned):,} in all)"
        )
    return block_records(input, find_paragraphs(pages), "page")


def _is_garbled(pages: list[PrintedPage]) -> bool:
    lines = [line.text for page in pages for line in page.lines]
    sample = "".join(lines[:: len(lines) // SAMPLE_LINES + 1])
    n_unknown = sum(c == "\ufffd" or unicodedata.category(c) in ("Co", "Cn") for c in sample)
    return 3 * n_unknown > len(sample)


READER = TextReader(
    read_pdf,
    (".pdf",),
    has_pages=True,
    recognises_bytes=lambda contents: contents.head.lstrip().startswith(b"%PDF-"),
)
