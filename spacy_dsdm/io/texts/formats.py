"""Reads files of texts, each in its own format."""

from collections.abc import Iterable, Iterator
from pathlib import PurePath

from ...errors import CorpusError
from ..files import File
from ..lines import read_lines
from ..unpacking import READING_ERRORS, Source, require_supported, unpack, unreadable
from .csv import read_table
from .jsonl import read_jsonl
from .plain import read_plain
from .records import Fault, Item, Reading

READERS = {"text": read_plain, "jsonl": read_jsonl, "csv": read_table}
ENDINGS = {".jsonl": "jsonl", ".ndjson": "jsonl", ".jl": "jsonl", ".csv": "csv", ".tsv": "csv"}
COMPRESSED_ENDINGS = (".gz", ".bz2", ".xz")


def read_items(files: Iterable[File], reading: Reading) -> Iterator[Item]:
    """Every record in order, with a Fault in place of whatever cannot be read."""
    for file in files:
        try:
            for name, source in unpack(file):
                yield from _read_source(name, source, reading)
        except READING_ERRORS as error:
            yield Fault(str(unreadable(file.name, error)))


def _read_source(name: str, source: Source, reading: Reading) -> Iterator[Item]:
    reader = READERS[reading.format or _format_of(name)]
    lines = read_lines(name, source, reading.encoding, reading.max_length)
    try:
        require_supported(name, source)
        yield from reader(name, lines, reading)
    except CorpusError as error:
        yield Fault(str(error))


def _format_of(name: str) -> str:
    path = PurePath(name.lower())
    if path.suffix in COMPRESSED_ENDINGS:
        path = path.with_suffix("")
    return ENDINGS.get(path.suffix, "text")
