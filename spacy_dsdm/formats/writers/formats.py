"""Chooses an output format."""

from importlib import import_module

from ...choices import require_choice
from ...errors import DsdmError
from .rows import ROW_FORMATS
from .writer import Writer

# Each is a file in this folder, with a WRITER.
FORMATS = tuple("text view jsonl json csv tsv conll conllu html spacy shards parquet".split())
WRITERS: dict[str, type[Writer]] = {
    name: import_module(f".{name}", __package__).WRITER for name in FORMATS
}


def make_writer(
    format: str, rows: str | None = None, ids: bool = False, keep: tuple[str, ...] = ()
) -> Writer:
    require_choice("format", format, FORMATS)
    if rows is not None:
        require_choice("kind of row", rows, list(ROW_FORMATS))
        if not WRITERS[format].takes_rows:
            tabular = ", ".join(name for name, writer in WRITERS.items() if writer.takes_rows)
            raise DsdmError(f"The {format} format has no rows. With --rows, write {tabular}.")
    if keep and not WRITERS[format].takes_fields:
        roomy = ", ".join(name for name, writer in WRITERS.items() if writer.takes_fields)
        raise DsdmError(f"The {format} format has no place for fields. With --keep, write {roomy}.")
    return WRITERS[format](rows, ids, keep)
