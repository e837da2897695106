"""Reads files of texts, each in its own format."""

import re
from collections.abc import Iterable, Iterator
from importlib import import_module

from ...errors import CorpusError
from ...io.charsets import preview
from ...io.files import File
from ...io.messages import Fault, unreadable
from ...io.packing import ending_of
from ...io.unpacking import READING_ERRORS
from .fields import with_dates
from .records import Input, Item, Reading, TextReader

# Each is a file in this folder, with a READER.
FORMATS = tuple("text jsonl json csv html markdown".split())
READERS: dict[str, TextReader] = {
    name: import_module(f".{name}", __package__).READER for name in FORMATS
}
# Annotating these as prose would give nonsense.
NOT_PROSE = {
    r"WEBVTT|\d+\s+\d\d:\d\d:\d\d,\d+ --> ": "subtitles, with their times",
    r"(%.*\n+)*\\documentclass": "LaTeX",
    r"(?s)<\?xml\s|<([\w:.-]+)[^<>]*>(\s*<\w|.*</\1>\s*$)": (
        "XML, whose text --input-format html reads"
    ),
    r"(#.*\n+)*1(-\d+)?(\t[^\t\n]+){9}": "a CoNLL-U corpus, which `convert` and `evaluate` read",
    r"-DOCSTART-|(\S+[ \t](\S+[ \t]){0,3}(O|[BI]-\S+)\n+){3}": (
        "a corpus with a token on each line, which `convert` and `evaluate` read"
    ),
}


def read_items(files: Iterable[File], reading: Reading) -> Iterator[Item]:
    """Every record in order, with a Fault in place of whatever cannot be read."""
    return with_dates(_read_files(files, reading), reading)


def _read_files(files: Iterable[File], reading: Reading) -> Iterator[Item]:
    for file in files:
        try:
            for name, source in file.unpack():
                yield from _read_input(Input(name, source, reading))
        except CorpusError as error:
            yield Fault(str(error))
        except READING_ERRORS as error:
            yield Fault(str(unreadable(file.name, error)))


def _read_input(input: Input) -> Iterator[Item]:
    try:
        yield from _choose_reader(input).read(input)
    except CorpusError as error:
        yield Fault(str(error))


def _choose_reader(input: Input) -> TextReader:
    if input.reading.format:
        return READERS[input.reading.format]
    ending = ending_of(input.name)
    if named := next((reader for reader in READERS.values() if ending in reader.endings), None):
        return named
    head = preview(input.source.head, input.reading.encoding)
    for reader in READERS.values():
        if reader.recognises(head, input.reading):
            return reader
    for pattern, kind in NOT_PROSE.items():
        if re.match(pattern, head):
            raise CorpusError(
                f"{input.name}: seems to be {kind}. --input-format text reads it as it is."
            )
    return READERS["text"]
