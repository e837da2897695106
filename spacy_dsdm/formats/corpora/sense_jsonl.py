"""Senses as JSON objects with text, target and sense."""

from collections.abc import Iterator

from ...io.decoding import TextFile
from .common.reader import Options, Preview, json_records
from .common.sense_rows import name_fields, read_rows
from .sentence import Sentence


def recognises(preview: Preview) -> bool:
    """Other formats have a text and a label too, but no target beside a sense's name."""
    return any(
        "sense" in record or ("target" in fields and _is_name(fields.get("sense")))
        for record in preview.records
        for fields in [dict(zip(name_fields(record), record.values(), strict=True))]
    )


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    rows = (
        (line, dict(zip(name_fields(record), record.values(), strict=True)))
        for line, record in json_records(file)
    )
    return read_rows(file, rows, options.lang)


def _is_name(sense: object) -> bool:
    names = sense if isinstance(sense, list) else [sense]
    return any(isinstance(name, str | int | float) for name in names)
