"""The values of a JSON file: one on each line, one after another, or the items of an array."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from .decoding import TextFile
from .limits import MAX_TEXT_LENGTH
from .lines import PIECE_LENGTH, Piece, pieces_of, rest_of_line, whole_lines
from .messages import Fault, fault_at, over_limit, strictly

OBJECT_START = re.compile(r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:')
BETWEEN = re.compile(r"[\s,]*")
DECODER = json.JSONDecoder(strict=False)

# A value's first line, and the value.
Value = tuple[int, Any]


def looks_like_json(text: str) -> bool:
    return OBJECT_START.match(text) is not None


def json_values(file: TextFile) -> Iterator[Value]:
    """As `read_json`, but a bad value is an error."""
    return strictly(read_json(file.name, pieces_of(file.text)))


def read_json(
    name: str, pieces: Iterable[Piece], limit: int = MAX_TEXT_LENGTH, expects_lines: bool = False
) -> Iterator[Value | Fault]:
    """Bad JSON costs its line in JSON Lines. Elsewhere it costs the rest of the file."""
    pieces = iter(pieces)
    head: list[Piece] = []
    for piece in pieces:
        if not head and not piece.text.lstrip().startswith(("{", "[")):
            # A comment or a title says nothing of the layout below it.
            line = [piece] if piece.is_blank else rest_of_line(piece, pieces)
            yield from _each_line(name, line, limit)
            continue
        head.append(piece)
        if len(head) > 1 and not piece.is_blank:
            break
    if head and _spans_lines(head[0].text, head[-1].text, expects_lines):
        yield from _Scanner(name, chain(head, pieces), limit).values(opens_arrays=True)
    else:
        yield from _each_line(name, chain(head, pieces), limit)


def _each_line(name: str, pieces: Iterable[Piece], limit: int) -> Iterator[Value | Fault]:
    for line in whole_lines(name, pieces, limit):
        bare = line._replace(text=line.text.rstrip())
        found = list(_Scanner(name, iter([bare]), limit).values(opens_arrays=False))
        yield from found[-1:] if found and isinstance(found[-1], Fault) else found


def _spans_lines(first: str, second: str, expects_lines: bool) -> bool:
    line, begins_object = first.strip(), second.lstrip().startswith("{")
    if line.startswith("["):
        # In JSON Lines, an array is just a bad line.
        return not (line.endswith("]") and begins_object)
    if expects_lines or not first.endswith("\n"):
        return line == "{"
    return line.endswith("[") or not (line.endswith("}") or begins_object)


class _Scanner:
    """Holds only the text of the value that it is reading, and a little after it."""

    def __init__(self, name: str, pieces: Iterator[Piece], limit: int) -> None:
        self._name, self._pieces, self._limit = name, pieces, limit
        self._text, self._at, self._line = "", 0, 0
        self._flawed: Piece | None = None

    def values(self, opens_arrays: bool) -> Iterator[Value | Fault]:
        array_line = None
        while mark := self._next_mark():
            line = self._line
            if opens_arrays and mark == ("]" if array_line else "["):
                array_line = None if array_line else line
                self._at += 1
                continue
            try:
                yield line, self._value()
            except ValueError as error:
                rest = ". The rest of the file is not read" if opens_arrays else ""
                yield self._flaw() or fault_at(self._name, self._line, f"{error}{rest}")
                return
        if flaw := self._flaw():
            yield flaw
        elif array_line:
            yield fault_at(self._name, array_line, "not valid JSON: the array is never closed")

    def _flaw(self) -> Fault | None:
        return self._flawed and fault_at(self._name, self._flawed.line, self._flawed.flaw or "")

    def _next_mark(self) -> str:
        while True:
            self._advance(BETWEEN.match(self._text, self._at).end())  # type: ignore[union-attr]
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def _advance(self, to: int) -> None:
        self._line += self._text.count("\n", self._at, to)
        self._at = to

    def _read_more(self) -> bool:
        """At least doubles what is unread, so that a long value is parsed only a few times."""
        if self._flawed:
            return False
        more: list[str] = []
        wanted = max(len(self._text) - self._at, PIECE_LENGTH)
        for piece in self._pieces:
            self._line = self._line or piece.line
            if piece.flaw:
                self._flawed = piece
                break
            more.append(piece.text)
            if (wanted := wanted - len(piece.text)) <= 0:
                break
        if more:
            self._text, self._at = "".join([self._text[self._at :], *more]), 0
        return bool(more)

    def _value(self) -> Any:
        while True:
            try:
                value, end = DECODER.raw_decode(self._text, self._at)
            except RecursionError:
                raise ValueError("not valid JSON: it is nested too deeply") from None
            except json.JSONDecodeError as error:
                is_cut = "Unterminated" in error.msg or len(self._text) - error.pos < 16
                if is_cut and len(self._text) - self._at > self._limit:
                    raise ValueError(over_limit(self._limit)) from None
                if is_cut and self._read_more():
                    continue
                self._advance(min(error.pos, len(self._text.rstrip())))
                near = self._text[error.pos : error.pos + 30].partition("\n")[0]
                cause = f"{error.msg.removesuffix(' at')} at {repr(near) if near else 'its end'}"
                raise ValueError(f"not valid JSON: {cause}") from None
            # A number may go on in the next piece.
            is_cut = isinstance(value, int | float) and len(self._text) - end < 16
            if end - self._at > self._limit:
                raise ValueError(over_limit(self._limit))
            if not (is_cut and self._read_more()):
                self._advance(end)
                return value
