"""Plain text, as a record for the file, or for each paragraph or line."""

import io
import warnings
from collections.abc import Iterator
from itertools import chain

from ...errors import CorpusWarning
from ..lines import Line
from ..messages import over_limit
from .records import Item, Reading, Record, fault_at, record_at

# Many large files have no blank line at all.
MAX_PARAGRAPH_LENGTH = 100_000


def read_plain(name: str, lines: Iterator[Line], reading: Reading) -> Iterator[Item]:
    return SPLITS[reading.split](name, lines, reading.max_length)


def _whole(name: str, lines: Iterator[Line], limit: int) -> Iterator[Item]:
    text = io.StringIO()
    for line in lines:
        if text.tell() + len(line.text) > limit or line.flaw == over_limit(limit):
            text.seek(0)
            earlier = (Line(number, kept) for number, kept in enumerate(text, 1))
            message = f"{name}: {over_limit(limit)}, so each paragraph is a Doc"
            warnings.warn(message, CorpusWarning, stacklevel=2)
            yield from _paragraphs(name, chain(earlier, [line], lines), limit)
            return
        if line.flaw:
            yield fault_at(name, line.number, line.flaw)
            return
        text.write(line.text)
    yield Record(name, name, text.getvalue())


def _paragraphs(name: str, lines: Iterator[Line], limit: int) -> Iterator[Item]:
    held: list[str] = []
    first = length = 0
    for number, text, flaw in chain(lines, [Line(0, "")]):
        is_content = bool(text.strip()) and not flaw
        if held and (not is_content or length + len(text) > min(limit, MAX_PARAGRAPH_LENGTH)):
            yield record_at(name, first, "".join(held).removesuffix("\n"))
            held, length = [], 0
        if flaw:
            yield fault_at(name, number, flaw)
        elif is_content:
            first = first if held else number
            held.append(text)
            length += len(text)


def _lines(name: str, lines: Iterator[Line], _: int) -> Iterator[Item]:
    for number, text, flaw in lines:
        if flaw:
            yield fault_at(name, number, flaw)
        elif text.strip():
            yield record_at(name, number, text.removesuffix("\n"))


SPLITS = {"file": _whole, "paragraph": _paragraphs, "line": _lines}
