"""One self-contained page."""

from spacy.tokens import Doc

from ...display.pictures import PAGE_END, PAGE_START, as_html
from ..texts.records import Record
from .writer import Writer, begins_text, id_text


class HtmlWriter(Writer):
    endings = (".html", ".htm")
    footer = PAGE_END

    def header(self) -> str:
        return PAGE_START

    def render(self, doc: Doc, record: Record) -> str:
        page = as_html(doc, id_text(record.id) if begins_text(record.part) else None)
        # A text from JSON keeps its own line ends, which are white space here.
        return page.replace("\r", " ").replace("\f", " ")


WRITER = HtmlWriter
