"""What the output formats share."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from spacy.tokens import Doc

from ..texts.records import Part, Record

# A terminal would obey these. Tabs and line ends are the formats' own.
CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class EncodedShard(NamedTuple):
    """Some Docs in their output format, or one part of a long text."""

    content: bytes
    n_tokens: int
    part: Part | None = None


@dataclass(frozen=True)
class Writer:
    """Any process may `encode` a shard. One process then has to `join` the shards in order.

    A format of text needs only `render`, and perhaps a header, a separator and a footer.
    """

    rows: str | None = None
    """The kind of table to write in place of Docs."""
    ids: bool = False
    """Write the ids even if the format has no place of its own for them."""
    keep: tuple[str, ...] = ()
    """The records' fields to write too."""
    has_pages: bool = False
    """Rows have a column for the page."""
    has_entities: bool = False
    """A sentence's row has a column for them."""
    min_confidence: float = 0.0
    """Rows with a lower confidence are left out."""

    endings: ClassVar[tuple[str, ...]] = ()
    takes_rows: ClassVar[bool] = False
    takes_fields: ClassVar[bool] = False
    is_binary: ClassVar[bool] = False
    is_folder: ClassVar[bool] = False
    """Each shard is a file of its own, and is never joined."""
    shard_ending: ClassVar[str] = ".spacy"
    file_mark: ClassVar[bytes] = b""
    """Begins a file, but not standard output."""
    separator: ClassVar[str] = ""
    """Between texts."""
    footer: ClassVar[str] = ""

    @property
    def writes_rows(self) -> bool:
        return self.rows is not None

    def header(self) -> str:
        return ""

    def render(self, doc: Doc, record: Record) -> str:
        raise NotImplementedError

    def encode(self, docs: list[Doc], records: list[Record]) -> bytes:
        text = self.separator.join(map(self.render, docs, records))
        # An id may hold a surrogate, from a file's name. JSON reads the escape back as it was.
        return CONTROL_CHARACTERS.sub("\ufffd", text).encode("utf-8", "backslashreplace")

    def join(self, shards: Iterable[EncodedShard]) -> Iterator[bytes]:
        yield self.header().encode()
        for number, shard in enumerate(shards):
            yield self.separator.encode() if number and begins_text(shard.part) else b""
            yield shard.content
        yield self.footer.encode()


def begins_text(part: Part | None) -> bool:
    return part is None or part.number == 0


def one_line(text: str) -> str:
    return " ".join(text.split())


def id_text(id: Any) -> str:
    return id if isinstance(id, str) else json.dumps(id, ensure_ascii=False)


def id_comment(record: Record, key: str = "id") -> str:
    """A line to put above a text, and so above only the first of its parts."""
    return f"# {key} = {one_line(id_text(record.id))}\n" if begins_text(record.part) else ""
