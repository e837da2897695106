"""A mailbox, a message at a time. The standard library's reader takes only a file on disk."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import partial

from ...io.limits import MAX_PAGE_BYTES
from ...io.lines import PIECE_LENGTH
from ...io.messages import Fault, place, too_large
from .mail import mail_record
from .records import Input, Item, TextReader

# Not every program escapes a sentence that begins with "From", but none has such a date.
ENVELOPE = r"From (.* )?[A-Z][a-z]{2},? +\w{1,3} +\w{1,3} +(\d{4} )?\d\d?:\d\d|From (- ?)?$"
ENVELOPE_LINE = re.compile(ENVELOPE.encode())
ESCAPED = re.compile(rb"^>(>*From )", re.MULTILINE)


def read_mbox(input: Input) -> Iterator[Item]:
    for line, content in _messages(input):
        where = place(input.name, line)
        if len(content) > MAX_PAGE_BYTES:
            yield Fault(str(too_large(where, MAX_PAGE_BYTES)))
        elif content.strip():
            unescaped = ESCAPED.sub(rb"\1", content.lstrip())
            yield mail_record(where, f"{input.name}:{line}", unescaped, input.reading)


def _messages(input: Input) -> Iterator[tuple[int, bytes]]:
    """Each message's first line, and its content up to just past the limit."""
    # Latin-1 keeps the bytes as they are, while any line end is recognised.
    stream, held = io.TextIOWrapper(io.BufferedReader(input.source), "latin-1"), io.BytesIO()
    first = line = 1
    begins_line = True
    for text in iter(partial(stream.readline, PIECE_LENGTH), ""):
        piece = text.encode("latin-1")
        if begins_line and ENVELOPE_LINE.match(piece[:200].removeprefix(codecs.BOM_UTF8)):
            yield first, held.getvalue()
            first, held = line, io.BytesIO()
        elif held.tell() <= MAX_PAGE_BYTES:
            held.write(piece)
        begins_line = piece.endswith(b"\n")
        line += begins_line
    yield first, held.getvalue()


def _begins_with_envelope(head: str, reading: object) -> bool:
    first, _, rest = head.partition("\n")
    return bool(re.match(ENVELOPE, first[:200]) and re.match(r"[\w-]+:", rest))


READER = TextReader(read_mbox, (".mbox", ".mbx"), _begins_with_envelope)
