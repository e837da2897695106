"""A column of a CSV or TSV file, found by its heading."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain

from ...errors import CorpusError
from ...io.csv_rows import find_header, read_table
from ...io.messages import Fault, fault_at, place
from .records import Input, Item, Reading, TextReader, record_at


def read_csv(input: Input) -> Iterator[Item]:
    name, reading, pieces = input.name, input.reading, input.pieces()
    if not (first := next((piece for piece in pieces if not piece.is_blank), None)):
        return
    line, header, rows = read_table(
        name,
        chain([first], pieces),
        partial(_has_text, reading),
        f"no column is headed {reading.text_field!r} (--text-field)",
        reading.max_length,
    )
    text_column = _column(header, reading.text_field) or 0
    id_column = _column(header, reading.id_field or "id")
    if reading.id_field and id_column is None:
        raise CorpusError(
            f"{place(name, line)}: no column is headed {reading.id_field!r} (--id-field). "
            f"The row has: {', '.join(map(repr, header))[:200]}"
        )
    others = {
        heading.strip(): column
        for column, heading in reversed(list(enumerate(header)))
        if heading.strip() and column not in (text_column, id_column)
    }
    others = dict(reversed(others.items()))
    for row in rows:
        if isinstance(row, Fault):
            yield row
            continue
        line, cells = row
        if len(cells) <= max(text_column, id_column or 0):
            yield fault_at(name, line, f"expected {len(header)} columns, found {len(cells)}")
            continue
        id = None if id_column is None else cells[id_column].strip() or None
        if id is None and reading.id_field:
            yield fault_at(name, line, f"no value for {reading.id_field!r} (--id-field)")
        else:
            fields = {key: cells[i] if i < len(cells) else "" for key, i in others.items()}
            yield record_at(name, line, cells[text_column], id)._replace(fields=fields)


def _column(header: list[str], field: str) -> int | None:
    if field in header:
        return header.index(field)
    wanted = field.strip().casefold()
    return next((i for i, cell in enumerate(header) if cell.strip().casefold() == wanted), None)


def _has_text(reading: Reading, header: list[str]) -> bool:
    return _column(header, reading.text_field) is not None


def _begins_with_header(head: str, reading: Reading) -> bool:
    """Prose has a space after its commas."""
    line = head.partition("\n")[0]
    found = find_header(line, partial(_has_text, reading))
    return bool(found and len(found[1]) > 1 and not re.search("[,;|] ", line))


READER = TextReader(read_csv, (".csv", ".tsv"), _begins_with_header)
