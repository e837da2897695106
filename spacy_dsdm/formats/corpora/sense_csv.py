"""Senses as a table of text, target and sense, as a spreadsheet saves it."""

import re
from collections.abc import Iterator

from ...io.csv_rows import csv_table, find_header
from ...io.decoding import TextFile
from .common.reader import Options, Preview
from .common.sense_rows import REQUIRED, name_fields, read_rows
from .sentence import Sentence


def recognises(preview: Preview) -> bool:
    if preview.is_json or not preview.top:
        return False
    return any(find_header([line], _is_header) for line in preview.top) or (
        preview.file.name.lower().endswith(".csv")
        and all(re.search("[,;]", line) for line in preview.top)
    )


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    complaint = "expected a header with the columns text, target and sense"
    first, header, rows = csv_table(file, _is_header, complaint)
    fields = name_fields(header)
    if repeated := [field for field in fields if field and fields.count(field) > 1]:
        raise file.error(first, f"two columns give the {repeated[0]}")
    named = ((line, dict(zip(fields, cells, strict=False))) for line, cells in rows)
    return read_rows(file, named, options.lang)


def _is_header(cells: list[str]) -> bool:
    return set(REQUIRED) <= set(name_fields(cells))
