"""JSON Lines: an object for each text, or for each row of a table."""

from collections.abc import Iterable, Iterator

from spacy.tokens import Doc

from ..texts.records import Record
from .carried import CarryingTable, carried
from .objects import doc_object, dumps, join_parts
from .rows import ROW_FORMATS
from .writer import EncodedShard, Writer


class JsonlWriter(Writer):
    endings = (".jsonl", ".ndjson", ".jl")
    takes_rows = takes_fields = True

    def render(self, doc: Doc, record: Record) -> str:
        if not self.rows:
            return dumps(doc_object(doc, record.id) | carried(record, self.keep)) + "\n"
        table = CarryingTable(
            ROW_FORMATS[self.rows], self.keep, self.has_pages, self.min_confidence
        )
        return "".join(dumps(row) + "\n" for row in table.rows(doc, record))

    def encode(self, docs: list[Doc], records: list[Record]) -> bytes:
        """`dumps` has escaped whatever is unsafe, which saves a second search."""
        return "".join(map(self.render, docs, records)).encode()

    def join(self, shards: Iterable[EncodedShard]) -> Iterator[bytes]:
        shards = iter(shards)
        for shard in shards:
            if shard.part is None or self.rows:
                yield shard.content
            else:
                yield from join_parts(_parts(shard, shards))
                yield b"\n"


def _parts(shard: EncodedShard, rest: Iterator[EncodedShard]) -> Iterator[bytes]:
    yield shard.content
    while shard.part and not shard.part.is_last:
        shard = next(rest)
        yield shard.content


WRITER = JsonlWriter
