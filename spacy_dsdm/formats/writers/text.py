"""A sentence a line, with its chunks in brackets."""

from spacy.tokens import Doc

from ...display.terminal import as_text
from ..texts.records import Record
from .writer import Writer, id_comment


class TextWriter(Writer):
    endings = (".text",)
    separator = "\n"

    def render(self, doc: Doc, record: Record) -> str:
        return (id_comment(record) if self.ids else "") + as_text(doc, record.id)


WRITER = TextWriter
