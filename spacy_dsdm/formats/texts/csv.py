"""A column of a CSV or TSV file, found by its heading."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain

from ...io.csv_rows import find_header, read_table
from .records import Input, Item, Reading, TextReader
from .tables import has_text, no_text_column, table_records


def read_csv(input: Input) -> Iterator[Item]:
    reading, pieces = input.reading, input.pieces(notes_ends=True)
    if first := next((piece for piece in pieces if not piece.is_blank), None):
        line, header, rows = read_table(
            input.name,
            chain([first], pieces),
            partial(has_text, reading),
            no_text_column(reading),
            reading.max_length,
        )
        yield from table_records(input.name, (line, header), rows, reading)


def _begins_with_header(head: str, reading: Reading) -> bool:
    """Prose has a space after its commas."""
    lines = [f"{line}\n" for line in head.split("\n")]
    found = find_header(lines, partial(has_text, reading))
    return bool(found and len(found[1]) > 1 and not re.search("[,;|] ", lines[0]))


READER = TextReader(read_csv, (".csv", ".tsv"), _begins_with_header)
