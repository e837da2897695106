"""Each sentence with its senses and frames beneath it, for a person to read."""

from spacy.tokens import Doc

from ...display.terminal import as_view
from ..texts.records import Record
from .writer import Writer, begins_text, id_comment

# The ids of a text that was typed or piped in, which say nothing.
NAMELESS = ("text", "stdin")


class ViewWriter(Writer):
    endings = (".view",)
    separator = "\n"

    def render(self, doc: Doc, record: Record) -> str:
        heading = id_comment(record) if self.ids or record.id not in NAMELESS else ""
        return (heading if begins_text(record.part) else "\n") + as_view(doc, record.id)


WRITER = ViewWriter
