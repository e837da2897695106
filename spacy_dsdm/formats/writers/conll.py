"""Word, tag and IOB2 label, as `train` reads them."""

from spacy.tokens import Doc

from ...display.sentences import sentence_words
from ...doc.chunks import chunks_of
from ...tasks.chunks.iob import Chunk, iob2_labels
from ..texts.records import Record
from .writer import Writer, id_comment, one_line


class ConllWriter(Writer):
    endings = (".conll",)
    separator = "-DOCSTART-\t-X-\tO\n\n"

    def render(self, doc: Doc, record: Record) -> str:
        labels = chunk_labels(doc)
        return (id_comment(record) if self.ids else "") + "".join(
            "".join(f"{one_line(t.text)}\t{t.tag_ or '_'}\t{labels[t.i]}\n" for t in words) + "\n"
            for words in sentence_words(doc)
        )


def chunk_labels(doc: Doc) -> list[str]:
    chunks = (Chunk(span.start, span.end, span.label_) for span in chunks_of(doc) or ())
    return iob2_labels(chunks, len(doc))


WRITER = ConllWriter
