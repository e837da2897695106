"""What an output carries over from the input: kept fields, the date and the pages."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from spacy.tokens import Doc

from ..texts.records import Record
from .rows import Row, RowFormat


def carried(record: Record, keep: tuple[str, ...]) -> dict[str, Any]:
    """The keys that a text's object has only if there is something to put in them."""
    found = {
        "date": record.date,
        "fields": {name: record.fields.get(name) for name in keep},
        "pages": [page._asdict() for page in record.pages],
    }
    return {key: value for key, value in found.items() if value}


@dataclass(frozen=True)
class CarryingTable:
    """A kind of row, followed by its page and the kept fields."""

    kind: RowFormat
    keep: tuple[str, ...]
    has_pages: bool
    min_confidence: float

    @cached_property
    def _own(self) -> tuple[str, ...]:
        return self.kind.columns + ("page",) * self.has_pages

    @cached_property
    def _kept(self) -> dict[str, str]:
        return {f"fields.{name}" if name in self._own else name: name for name in self.keep}

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self._own, *self._kept)

    def rows(self, doc: Doc, record: Record) -> Iterator[Row]:
        """Every row has every column, in order."""
        offset = record.part.start_char if record.part else 0
        kept = {column: record.fields.get(name) for column, name in self._kept.items()}
        for row in self.kind.rows(doc, record):
            if (
                confidence := row.get("confidence")
            ) is not None and confidence < self.min_confidence:
                continue
            if self.has_pages:
                row["page"] = record.page_at(row["start_char"] - offset)
            yield row | kept
