"""One DocBin, which is held in memory until it is complete."""

import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import srsly
from spacy.tokens import Doc, DocBin

from ..texts.records import Record
from .carried import carried
from .writer import EncodedShard, Writer, id_text

LARGE_DOCBIN_TOKENS = 2_000_000


class DocBinWriter(Writer):
    endings = (".spacy",)
    is_binary = takes_fields = True

    def encode(self, docs: list[Doc], records: list[Record]) -> bytes:
        for doc, record in zip(docs, records, strict=True):
            # What other components keep here may be large, or impossible to save.
            about = {"id": record.id} | carried(record, self.keep)
            doc.user_data = {key: _storable(value) for key, value in about.items()}
            if record.part:
                doc.user_data["start_char"] = record.part.start_char
        return DocBin(docs=docs, store_user_data=True).to_bytes()

    def join(self, shards: Iterable[EncodedShard]) -> Iterator[bytes]:
        joined, n_tokens = DocBin(store_user_data=True), 0
        for shard in shards:
            joined.merge(DocBin(store_user_data=True).from_bytes(shard.content))
            if n_tokens <= LARGE_DOCBIN_TOKENS < n_tokens + shard.n_tokens:
                warnings.warn(
                    "One DocBin is held in memory until it is complete. A folder of them is not: "
                    "end the output's name with /.",
                    stacklevel=2,
                )
            n_tokens += shard.n_tokens
        yield joined.to_bytes()


def _storable(content: Any) -> Any:
    """MessagePack has no number past 64 bits, and no surrogate."""
    try:
        srsly.msgpack_dumps(content)
    except (OverflowError, TypeError, ValueError):
        if isinstance(content, dict):
            return {_storable(key): _storable(value) for key, value in content.items()}
        return id_text(content).encode("utf-8", "backslashreplace").decode()
    return content


WRITER = DocBinWriter
