"""Cuts a long text where it does least harm."""

import re
from collections import deque
from collections.abc import Iterable, Iterator

PART_LENGTH = 100_000
# The best first. A word in lower case before a stop is seldom an abbreviation.
ENDS = [
    re.compile(r"\n[ \t]*\n\s*"),
    re.compile(r"""\b[a-z]{4,20}[.!?]["'”’)\]]{0,3}\s+(?=["“‘(]?[A-Z])"""),
    re.compile(r"[.!?]\s+|[。！？]"),
    re.compile(r"\n\s*"),
    re.compile(r"\s+"),
]


def cut_text(pieces: Iterable[str], length: int) -> Iterator[str]:
    """Parts of at most `length` characters, which join to give the pieces' text."""
    rest = ""
    for piece in pieces:
        text, start = rest + piece, 0
        while len(text) - start > length:
            end = _best_end(text, start + length // 2, start + length)
            yield text[start:end]
            start = end
        rest = text[start:]
    if rest:
        yield rest


def _best_end(text: str, earliest: int, latest: int) -> int:
    for pattern in ENDS:
        if last := deque(pattern.finditer(text, earliest, latest), maxlen=1):
            return last[0].end()
    return latest
