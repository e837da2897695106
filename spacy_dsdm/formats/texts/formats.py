"""Reads files of texts, each in its own format."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib import import_module

from ...errors import CorpusError
from ...io.charsets import preview
from ...io.documents import Contents, is_container
from ...io.files import File
from ...io.messages import Fault, unreadable
from ...io.packing import ending_of
from ...io.unpacking import READING_ERRORS, Source
from .fields import with_dates
from .records import Input, Item, Reading, TextReader
from .refusals import require_prose, unknown_document

# Each is a file in this folder, with a READER.
FORMATS = tuple("text jsonl json csv html markdown mail mbox pdf word sheet parquet epub".split())
READERS: dict[str, TextReader] = {
    name: import_module(f".{name}", __package__).READER for name in FORMATS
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
        if is_container(input.source.head) and input.reading.format != "text":
            with input.seekable() as file:
                reader = _choose_reader(input, Contents.of_container(input.name, file))
                file.seek(0)
                yield from reader.read(replace(input, source=Source(file)))
        else:
            yield from _choose_reader(input, Contents(input.source.head)).read(input)
    except CorpusError as error:
        yield Fault(str(error))


def _choose_reader(input: Input, contents: Contents) -> TextReader:
    if input.reading.format:
        return READERS[input.reading.format]
    ending, readers = ending_of(input.name), READERS.values()
    named = next((reader for reader in readers if ending in reader.endings), None)
    for known in readers:
        if known.recognises_bytes and known.recognises_bytes(contents):
            return known
    if is_container(contents.head):
        raise unknown_document(input.name, contents)
    head = preview(contents.head, input.reading.encoding)
    # Many programs export a page or a table under a name that Excel or Word will open.
    if named and (named.has_pages or not named.recognises_bytes):
        return named
    if reader := next((one for one in readers if one.recognises(head, input.reading)), named):
        return reader
    require_prose(input.name, head)
    return READERS["text"]
