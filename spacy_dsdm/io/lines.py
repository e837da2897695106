"""Decodes a stream a line at a time, by the rules that `corpora.text` has for whole files."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from ..errors import CorpusError
from .decoding import CONTROL_CHARACTER, STRAY_BYTES, choose_encoding, warn_of_code_page
from .files import MAX_FILE_BYTES
from .messages import over_limit, place
from .unpacking import READING_ERRORS, Source, unreadable

SURROGATE = re.compile("[\ud800-\udfff]")
# Valid text never decodes to a surrogate, so one can mark the line that has bad bytes.
MARK_INVALID = "spacy_dsdm.mark_invalid"
codecs.register_error(MARK_INVALID, lambda error: ("\ud800", error.end))


class Line(NamedTuple):
    number: int
    text: str
    """With its line end, as `\\n`."""
    flaw: str | None = None
    """Why the line is not text."""


def require_encoding(encoding: str | None) -> None:
    try:
        io.TextIOWrapper(io.BytesIO(), encoding or "utf-8")
    except LookupError:
        raise CorpusError(f"{encoding!r} is not a known text encoding") from None


def read_lines(name: str, source: Source, encoding: str | None, limit: int) -> Iterator[Line]:
    """A line of more than `limit` characters is flawed, and is never held whole."""
    encoding = choose_encoding(source.head, encoding)
    errors = MARK_INVALID if encoding else "surrogateescape"
    stream = io.TextIOWrapper(io.BufferedReader(source), encoding or "utf-8", errors)
    has_warned = False
    for number in count(1):
        try:
            if not (text := stream.readline(limit + 1)):
                return
            if len(text) > limit and not text.endswith("\n"):
                yield Line(number, "", over_limit(limit))
                _skip_line(stream)
                continue
        except (*READING_ERRORS, UnicodeError) as error:
            raise unreadable(place(name, number), error) from None
        flaw = "holds binary data, not text" if CONTROL_CHARACTER.search(text) else None
        if not text.isascii() and SURROGATE.search(text):
            if encoding:
                flaw = f"not valid {encoding}"
            elif not (has_warned or flaw):
                has_warned = True
                warn_of_code_page(name, number)
            text = text.translate(STRAY_BYTES)
        yield Line(number, text.replace("\ufeff", "").rstrip("\x1a"), flaw)


def _skip_line(stream: io.TextIOWrapper) -> None:
    size = 1 << 20
    for _ in range(MAX_FILE_BYTES // size):
        if stream.readline(size)[-1:] in ("\n", ""):
            return
    raise OSError(f"the line has no end within {MAX_FILE_BYTES:,} characters")
