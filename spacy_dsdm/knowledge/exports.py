"""Writes chosen events in the format that a file's name asks for."""

import codecs
import sqlite3
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from ..errors import DsdmError
from ..formats.writers.csv import csv_lines
from ..formats.writers.objects import dumps
from ..formats.writers.parquet import require_pyarrow, write_parquet
from ..formats.writers.writer import CONTROL_CHARACTERS
from ..io.atomic import is_stream, replacing, require_writable
from ..io.packing import ending_of, write_file
from .filters import EventFilter
from .graphml import as_graphml
from .stored_page import as_page
from .tables import count_table, event_table

TABLES = {".csv": ",", ".tsv": "\t", ".jsonl": "", ".ndjson": "", ".parquet": ""}
ENDINGS = (*TABLES, ".graphml", ".html", ".htm")


def as_text(
    db: sqlite3.Connection, chosen: EventFilter, ending: str, counts: bool
) -> Iterator[str]:
    if ending == ".graphml":
        yield from as_graphml(event for event, _ in chosen.select(db))
    elif ending not in TABLES:
        yield from as_page(db, chosen)
    else:
        table = (count_table if counts else event_table)(db, chosen)
        if delimiter := TABLES[ending]:
            for row in chain([table.columns], (row.values() for row in table.rows)):
                yield CONTROL_CHARACTERS.sub("\ufffd", csv_lines([row], delimiter))
        else:
            yield from (dumps(row) + "\n" for row in table.rows)


def export_events(db: sqlite3.Connection, chosen: EventFilter, path: Path, counts: bool) -> None:
    if path.exists() and path.samefile(db.execute("PRAGMA database_list").fetchone()[2]):
        raise DsdmError(f"{path}: is the knowledge base itself. Write somewhere else.")
    ending, allowed = ending_of(path.name), tuple(TABLES) if counts else ENDINGS
    if ending not in allowed or (ending == ".parquet" and path.suffix.lower() != ending):
        what = "Counts" if counts else "Events"
        raise DsdmError(f"{path}: {what} are written to a name that ends in {', '.join(allowed)}.")
    if path.is_dir():
        raise DsdmError(f"{path}: is a folder. Name a file to write.")
    require_writable(path)
    if ending == ".parquet":
        require_pyarrow(str(path))
        with replacing(path) as draft, draft.open("wb") as file:
            write_parquet(file, *(count_table if counts else event_table)(db, chosen))
    else:
        mark = codecs.BOM_UTF8 * bool(TABLES.get(ending) and not is_stream(path))
        write_file(path, chain([mark], map(str.encode, as_text(db, chosen, ending, counts))))
