"""A table for spreadsheets: a row for each sentence, or for each frame, chunk or sense."""

import codecs
import csv
import io
import re
from collections.abc import Iterable
from typing import Any, ClassVar

from spacy.tokens import Doc

from ..texts.records import Record
from .carried import CarryingTable
from .rows import ROW_FORMATS, SENTENCES, SENTENCES_WITH_ENTITIES
from .writer import Writer, id_text

# Some spreadsheets read the full-width marks as these, and some pass over white space.
FORMULA = re.compile(r"[\t\r]|\s*[-=+@－＝＋＠]")


class CsvWriter(Writer):
    endings = (".csv",)
    takes_rows = takes_fields = True
    # Without it, Excel reads UTF-8 as the local code page.
    file_mark = codecs.BOM_UTF8
    delimiter: ClassVar[str] = ","

    @property
    def writes_rows(self) -> bool:
        return True

    @property
    def _table(self) -> CarryingTable:
        kind = (
            ROW_FORMATS[self.rows]
            if self.rows
            else SENTENCES_WITH_ENTITIES
            if self.has_entities
            else SENTENCES
        )
        return CarryingTable(kind, self.keep, self.has_pages, self.min_confidence)

    def header(self) -> str:
        return csv_lines([self._table.columns], self.delimiter)

    def render(self, doc: Doc, record: Record) -> str:
        return csv_lines((row.values() for row in self._table.rows(doc, record)), self.delimiter)


def csv_lines(rows: Iterable[Iterable[Any]], delimiter: str) -> str:
    text = io.StringIO()
    cells = (map(_cell, row) for row in rows)
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(cells)
    return text.getvalue()


def _cell(value: Any) -> Any:
    """An apostrophe is how spreadsheets mark a cell as text."""
    if value is None or isinstance(value, int | float):
        return value
    text = id_text(value)
    return f"'{text}" if FORMULA.match(text) else text


WRITER = CsvWriter
