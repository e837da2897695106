"""A file's text, held whole."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from ..errors import CorpusError
from .charsets import Decoder
from .limits import MAX_LINE_LENGTH
from .messages import place, unreadable, warn_of_title

# A line's number, counted from 1, and its text without surrounding white space.
Line = tuple[int, str]


@dataclass(frozen=True)
class TextFile:
    name: str
    text: str

    @classmethod
    def decode(cls, name: str, content: bytes, encoding: str | None = None) -> "TextFile":
        """Line ends become `\\n`, and byte order marks go, wherever they stand."""
        decoder = Decoder(name, io.BytesIO(content), content, encoding)
        try:
            text, line, flaw = decoder.clean(decoder.stream.read(), 1)
        except UnicodeError as error:
            raise unreadable(name, error) from None
        if flaw:
            raise CorpusError(f"{place(name, line)}: {flaw}")
        return cls(name, text)

    def error(self, line: int, cause: str) -> CorpusError:
        return CorpusError(f"{place(self.name, line)}: {cause}")

    def warn_of_title(self, line: int, title: str) -> None:
        warn_of_title(self.name, line, title)

    def head(self, n_lines: int) -> list[str]:
        """The first lines that are not blank, however long."""
        found = islice(re.finditer(r"\S.*", self.text), n_lines)
        return [line[0].rstrip(" \t") for line in found]

    @cached_property
    def blocks(self) -> list[list[Line]]:
        """The runs of lines between blank lines."""
        blocks: list[list[Line]] = [[]]
        for number, line in enumerate(self.text.split("\n"), 1):
            if len(line) > MAX_LINE_LENGTH:
                raise self.error(number, f"longer than the limit of {MAX_LINE_LENGTH:,} characters")
            if line and not line.isspace():
                blocks[-1].append((number, line.strip(" \t")))
            elif blocks[-1]:
                blocks.append([])
        return blocks if blocks[-1] else blocks[:-1]

    def lines(self) -> Iterator[Line]:
        return (line for block in self.blocks for line in block)
