"""A file's text as a stream of lines, none of which need fit in memory."""

import io
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..errors import CorpusError
from .charsets import Decoder
from .limits import MAX_FILE_BYTES
from .messages import over_limit, place, unreadable
from .unpacking import READING_ERRORS, Source

PIECE_LENGTH = 1 << 16


class Piece(NamedTuple):
    """A line, or a part of a long one. The last part has the line's end, as `\\n`."""

    line: int
    text: str
    flaw: str | None = None
    """Why it is not text."""

    @property
    def is_blank(self) -> bool:
        return not self.flaw and (not self.text or self.text.isspace())


def read_pieces(name: str, source: Source, encoding: str | None) -> Iterator[Piece]:
    decoder = Decoder(name, io.BufferedReader(source), source.head, encoding)
    line = 1
    try:
        while raw := decoder.stream.readline(PIECE_LENGTH):
            text, _, flaw = decoder.clean(raw, line)
            yield Piece(line, text, flaw)
            line += raw.endswith("\n")
    except READING_ERRORS as error:
        raise unreadable(place(name, line), error) from None


def pieces_of(text: str) -> Iterator[Piece]:
    return (Piece(n, line[0]) for n, line in enumerate(re.finditer(r".*\n|.+", text), 1))


def whole_lines(name: str, pieces: Iterable[Piece], limit: int) -> Iterator[Piece]:
    """A line of more than `limit` characters is flawed, and is never held whole."""
    pieces = iter(pieces)
    for first in pieces:
        if first.text.endswith("\n") and len(first.text) <= limit:
            yield first
            continue
        held: list[str] = []
        length, flaw = 0, None
        for piece in rest_of_line(first, pieces):
            length += len(piece.text.removesuffix("\n"))
            flaw = flaw or piece.flaw or (over_limit(limit) if length > limit else None)
            if length > MAX_FILE_BYTES:
                cause = f"the line has no end within {MAX_FILE_BYTES:,} characters"
                raise CorpusError(f"{place(name, first.line)}: {cause}")
            if not flaw:
                held.append(piece.text)
        yield Piece(first.line, "" if flaw else "".join(held), flaw)


def rest_of_line(first: Piece, pieces: Iterator[Piece]) -> Iterator[Piece]:
    """`first`, and the pieces after it on its line."""
    piece: Piece | None = first
    while piece:
        yield piece
        piece = None if piece.text.endswith("\n") else next(pieces, None)
