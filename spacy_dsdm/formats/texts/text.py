"""Plain text, as a record for the file, or for each paragraph or line."""

import io
from collections import deque
from collections.abc import Iterator
from itertools import chain

from ...errors import CorpusError
from ...io.lines import Piece, pieces_of, rest_of_line, whole_lines
from ...io.messages import fault_at, over_limit, place, warn
from .cutting import PART_LENGTH, cut_text
from .records import Input, Item, Record, TextReader, record_at


def read_text(input: Input) -> Iterator[Item]:
    split = {"file": _whole, "paragraph": _paragraphs, "line": _each_line}[input.reading.split]
    return split(input.name, input.pieces(), input.reading.max_length)


def _take(pieces: Iterator[Piece], limit: int) -> tuple[deque[Piece], bool]:
    """The pieces up to a flaw, or until they pass the limit; and whether they did pass it."""
    held: deque[Piece] = deque()
    for piece in pieces:
        held.append(piece)
        if piece.flaw or (limit := limit - len(piece.text)) < 0:
            return held, not piece.flaw
    return held, False


def _again(held: deque[Piece], rest: Iterator[Piece]) -> Iterator[Piece]:
    """Lets go of each piece as it is read."""
    while held:
        yield held.popleft()
    yield from rest


def _whole(name: str, pieces: Iterator[Piece], limit: int) -> Iterator[Item]:
    # A Piece for each short line would take a hundred times the text's size.
    held, length = io.StringIO(), 0
    for piece in pieces:
        if piece.flaw:
            yield fault_at(name, piece.line, piece.flaw)
            return
        if (length := length + held.write(piece.text)) > limit:
            warn(f"{name}: {over_limit(limit)}, so each paragraph is a Doc")
            pieces = chain(pieces_of(held.getvalue()), pieces)
            held.close()
            yield from _paragraphs(name, pieces, limit)
            return
    text = held.getvalue()
    held.close()
    yield Record(name, name, text)


def _lines(name: str, pieces: Iterator[Piece], limit: int) -> Iterator[Piece | Item]:
    """Whole lines, and in place of one that is past the limit, the records of its parts."""
    for first in pieces:
        if first.is_line(limit):
            yield first
            continue
        line = rest_of_line(first, pieces)
        held, is_too_long = _take(line, limit + 1)
        if is_too_long:
            warn(f"{place(name, first.line)}: {over_limit(limit)}, so it is cut into several Docs")
            yield from _parts(name, first.line, _again(held, line), min(limit, PART_LENGTH))
        else:
            yield from whole_lines(name, _again(held, line), limit)


def _parts(name: str, line: int, pieces: Iterator[Piece], length: int) -> Iterator[Item]:
    def texts() -> Iterator[str]:
        for piece in pieces:
            if piece.flaw:
                raise CorpusError(f"{place(name, line)}: {piece.flaw}")
            yield piece.text.removesuffix("\n")

    column = 1
    for text in cut_text(texts(), length):
        yield record_at(name, line, text, f"{name}:{line}:{column}")
        column += len(text)


def _paragraphs(name: str, pieces: Iterator[Piece], limit: int) -> Iterator[Item]:
    """Many large files have no blank line at all, so a long paragraph also ends with a line."""
    held: list[str] = []
    first = length = 0
    for line in chain(_lines(name, pieces, limit), [Piece(0, "")]):
        text = line.text if isinstance(line, Piece) and not (line.flaw or line.is_blank) else ""
        if held and (not text or length + len(text) > min(limit, PART_LENGTH)):
            yield record_at(name, first, "".join(held).removesuffix("\n"))
            held, length = [], 0
        if not isinstance(line, Piece):
            yield line
        elif line.flaw:
            yield fault_at(name, line.line, line.flaw)
        elif text:
            first = first if held else line.line
            held.append(text)
            length += len(text)


def _each_line(name: str, pieces: Iterator[Piece], limit: int) -> Iterator[Item]:
    for line in _lines(name, pieces, limit):
        if not isinstance(line, Piece):
            yield line
        elif line.flaw:
            yield fault_at(name, line.line, line.flaw)
        elif not line.is_blank:
            yield record_at(name, line.line, line.text.removesuffix("\n"))


READER = TextReader(read_text)
