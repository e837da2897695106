"""Word, tag and IOB2 labels for chunks and any entities, as `train` reads them."""

from spacy.tokens import Doc

from ...display.sentences import sentence_words
from ...doc.chunks import chunks_of
from ...doc.entities import has_entities
from ...tasks.chunks.iob import Chunk, iob2_labels
from ...tasks.chunks.model import ARE_ENTITIES
from ..texts.records import Record
from .writer import Writer, id_comment, one_line


class ConllWriter(Writer):
    endings = (".conll",)
    separator = "-DOCSTART-\t-X-\tO\n\n"

    def render(self, doc: Doc, record: Record) -> str:
        labels = chunk_labels(doc)
        if has_own_entities(doc):
            has_chunks, named = chunks_of(doc) is not None, entity_labels(doc)
            labels = list(map("\t".join, zip(labels, named, strict=True))) if has_chunks else named
        return (id_comment(record) if self.ids else "") + "".join(
            "".join(f"{one_line(t.text)}\t{t.tag_ or '_'}\t{labels[t.i]}\n" for t in words) + "\n"
            for words in sentence_words(doc)
        )


def chunk_labels(doc: Doc) -> list[str]:
    chunks = (Chunk(span.start, span.end, span.label_) for span in chunks_of(doc) or ())
    return iob2_labels(chunks, len(doc))


def entity_labels(doc: Doc) -> list[str]:
    return iob2_labels((Chunk(one.start, one.end, one.label_) for one in doc.ents), len(doc))


def has_own_entities(doc: Doc) -> bool:
    """False if a chunker's spans are the entities, as they are then written already."""
    chunks = chunks_of(doc)
    return has_entities(doc) and (chunks is None or not chunks.attrs.get(ARE_ENTITIES))


WRITER = ConllWriter
