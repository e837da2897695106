"""What a format's module offers, and what it is given."""

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, Protocol

from ....errors import CorpusError, CorpusWarning
from ....io.decoding import TextFile
from ....io.fields import split_fields
from ....io.files import find_files
from ....io.json_values import json_values, looks_like_json
from ....io.limits import MAX_TITLE_LINES
from ..sentence import Sentence

PREVIEW_LINES = 500
PREVIEW_RECORDS = 200
TOKEN_ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")
ELEMENT = re.compile(r"<(contextfile|s|sentence|lexelt|instance)\s+\w+\s*=", re.IGNORECASE)

Record = dict[str, Any]


@dataclass(frozen=True)
class Options:
    lang: str = ""
    encoding: str | None = None
    columns: str | None = None
    met: set[int] = field(default_factory=set)
    """For a reader to note what the corpus's earlier files held."""


@dataclass(frozen=True)
class Preview:
    """The beginning of a file, in the shapes by which formats are told apart."""

    file: TextFile

    @cached_property
    def lines(self) -> list[str]:
        """Without blank lines and comments."""
        lines = (line.strip(" \t") for line in self.file.head(PREVIEW_LINES))
        return [line for line in lines if not line.startswith(("#", "*x*"))]

    @property
    def top(self) -> list[str]:
        """Enough lines to get past a title."""
        return self.lines[: MAX_TITLE_LINES + 5]

    @cached_property
    def word_rows(self) -> list[list[str]]:
        """The fields of the lines that begin with a word's number."""
        rows = (split_fields(line) for line in self.lines if line[0].isdigit())
        return [fields for fields in rows if fields[0].isdigit()]

    @cached_property
    def is_json(self) -> bool:
        return looks_like_json(self.file.text) or self.file.name.lower().endswith(".jsonl")

    @cached_property
    def records(self) -> list[Record]:
        if not self.is_json:
            return []
        return [record for _, record in islice(json_records(self.file), PREVIEW_RECORDS)]

    @cached_property
    def element(self) -> str:
        """In markup, the first of the elements that tell the sense corpora apart."""
        found = re.match(r"\s*<", self.file.text) and ELEMENT.search(self.file.text)
        return found[1].lower() if found else ""


class Reader(Protocol):
    """A format's module. It may also have `COMPANIONS`: a pattern for the names of files that
    belong to a corpus file beside them, and are no corpus themselves."""

    def recognises(self, preview: Preview) -> bool: ...

    def read(self, file: TextFile, options: Options) -> Iterator[Sentence]: ...


def json_records(file: TextFile) -> Iterator[tuple[int, Record]]:
    for line, value in json_values(file):
        if not isinstance(value, dict):
            raise file.error(line, f"expected a JSON object, found {ascii(value)[:60]}")
        yield line, value


def require_text(file: TextFile, line: int, value: Any) -> str:
    if not isinstance(value, str) or re.search("[\ud800-\udfff]", value):
        raise file.error(line, f"expected text, found {ascii(value)[:60]}")
    return value


def objects(file: TextFile, line: int, record: Record, key: str) -> list[Record]:
    """The list of objects under a key that may be absent."""
    items = record.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise file.error(line, f"{key} must be a list of objects, not {ascii(items)[:60]}")
    return items


def read_companion(path: Path, options: Options) -> TextFile | None:
    for packing in ("", ".gz", ".bz2", ".xz"):
        found = []
        with suppress(CorpusError):
            found = find_files(Path(f"{path}{packing}"))
        if found:
            return TextFile.decode(found[0].name, found[0].read(), options.encoding)
    return None


class Remarks:
    """Gathers what a reader skipped or mended, to warn once of each kind."""

    def __init__(self, file: TextFile) -> None:
        self._file = file
        self._lines: dict[str, list[int]] = {}

    def add(self, line: int, remark: str) -> None:
        self._lines.setdefault(remark, []).append(line)

    def warn(self) -> None:
        for remark, lines in self._lines.items():
            message = f"{self._file.name}, line {lines[0]}: {remark} ({len(lines):,} in all)"
            warnings.warn(message, CorpusWarning, stacklevel=2)
