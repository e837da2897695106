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
# Empty lines come this many to a piece, so that a file of them takes no longer than prose.
EMPTY_LINES = 64
LINES = re.compile(rf"\n{{1,{EMPTY_LINES}}}|.*\n|.+")


class Piece(NamedTuple):
    """A line, some empty ones, or a part of a long one. A line ends with `\\n`."""

    line: int
    text: str
    flaw: str | None = None
    """Why it is not text."""
    end: str = "\n"
    """How the file ends the line, for a reader that asked."""

    @property
    def is_blank(self) -> bool:
        return not self.flaw and (not self.text or self.text.isspace())

    def is_line(self, limit: int) -> bool:
        """Whether it ends a line, and has no line of more than `limit` characters."""
        return self.text.endswith("\n") and (len(self.text) <= limit or self.text[0] == "\n")


def read_pieces(
    name: str, source: Source, encoding: str | None, notes_ends: bool = False
) -> Iterator[Piece]:
    """notes_ends: whether to set each piece's `end`."""
    decoder = Decoder(name, io.BufferedReader(source), source.head, encoding, notes_ends)
    line, n_empty, begins_line = 1, 0, True
    try:
        while raw := decoder.stream.readline(PIECE_LENGTH):
            is_empty = begins_line and raw == "\n"
            n_empty += is_empty
            if n_empty == EMPTY_LINES or (n_empty and not is_empty):
                yield Piece(line, "\n" * n_empty)
                line, n_empty = line + n_empty, 0
            if is_empty:
                continue
            end = "\n"
            if notes_ends and (end := raw[len(raw.rstrip("\r\n")) :]):
                raw = raw.removesuffix(end) + "\n"
            text, _, flaw = decoder.clean(raw, line)
            yield Piece(line, text, flaw, end)
            begins_line = raw.endswith("\n")
            line += begins_line
    except READING_ERRORS as error:
        raise unreadable(place(name, line + n_empty), error) from None
    if n_empty:
        yield Piece(line, "\n" * n_empty)


def pieces_of(text: str) -> Iterator[Piece]:
    line = 1
    for match in LINES.finditer(text):
        yield Piece(line, match[0])
        line += match[0].count("\n")


def whole_lines(name: str, pieces: Iterable[Piece], limit: int) -> Iterator[Piece]:
    """A line of more than `limit` characters is flawed, and is never held whole."""
    pieces = iter(pieces)
    for first in pieces:
        if first.is_line(limit):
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
        yield Piece(first.line, "" if flaw else "".join(held), flaw, piece.end)


def rest_of_line(first: Piece, pieces: Iterator[Piece]) -> Iterator[Piece]:
    """`first`, and the pieces after it on its line."""
    piece: Piece | None = first
    while piece:
        yield piece
        piece = None if piece.text.endswith("\n") else next(pieces, None)
