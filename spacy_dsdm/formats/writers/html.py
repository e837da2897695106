"""One self-contained page."""

import json
from collections.abc import Iterable, Iterator

from spacy.tokens import Doc

from ...display.page import Glossary, heading, page_end, page_sentences, page_start
from ..texts.records import Record
from .writer import EncodedShard, Writer, begins_text, id_text

# Parts a shard's sentences from their definitions, which the page has once, at its end.
DIVIDER = b"\0"


class HtmlWriter(Writer):
    endings = (".html", ".htm")

    def encode(self, docs: list[Doc], records: list[Record]) -> bytes:
        glossary, pieces = Glossary(), []
        for doc, record in zip(docs, records, strict=True):
            if begins_text(record.part):
                pieces.append(heading(id_text(record.id)))
            sentences = page_sentences(doc, record.part.start_char if record.part else 0)
            pieces += [sentence.as_html(glossary) for sentence in sentences]
        body = "".join(pieces).encode("utf-8", "backslashreplace")
        return body + DIVIDER + json.dumps(glossary).encode()

    def join(self, shards: Iterable[EncodedShard]) -> Iterator[bytes]:
        glossary = Glossary()
        yield page_start().encode()
        for shard in shards:
            body, _, definitions = shard.content.rpartition(DIVIDER)
            glossary.update(json.loads(definitions))
            yield body
        yield page_end(glossary).encode()


WRITER = HtmlWriter
