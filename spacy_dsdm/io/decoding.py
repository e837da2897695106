"""Bytes to text, however the file was saved."""

import codecs
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ..errors import CorpusError, CorpusWarning

MAX_LINE_LENGTH = 1_000_000

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What a byte that is not UTF-8 means in Windows-1252, or in the gaps of that, in Latin-1.
STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
# Files that declare Latin-1 or ASCII are often Windows-1252, which is the fall-back anyway.
DECLARED_ENCODING = re.compile(
    rb"""\s*<\?xml[^>]{0,40}encoding=["'](?!utf|us-ascii|iso-8859-1["'])([\w-]+)""", re.IGNORECASE
)
CONTROL_CHARACTER = re.compile("[\x00-\x06]")

# A line's number, counted from 1, and its text without surrounding white space.
Line = tuple[int, str]


@dataclass(frozen=True)
class TextFile:
    name: str
    text: str

    @classmethod
    def decode(cls, name: str, content: bytes, encoding: str | None = None) -> "TextFile":
        """Line ends become `\\n`, and byte order marks go, wherever they stand."""
        text = _decode(name, content, encoding).replace("\ufeff", "").rstrip("\x1a")
        file = cls(name, text.replace("\r\n", "\n").replace("\r", "\n"))
        if control := CONTROL_CHARACTER.search(file.text):
            line = file.text.count("\n", 0, control.start()) + 1
            raise file.error(line, "holds binary data, not text")
        return file

    def error(self, line: int, cause: str) -> CorpusError:
        return CorpusError(f"{self.name}, line {line}: {cause}")

    def warn_of_title(self, line: int, title: str) -> None:
        message = f"{self.name}, line {line}: skipped {title[:60]!r} as a title"
        warnings.warn(message, CorpusWarning, stacklevel=2)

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


def choose_encoding(head: bytes, named: str | None) -> str | None:
    """None means UTF-8, in which stray bytes are Windows-1252."""
    marked = next((to for mark, to in BYTE_ORDER_MARKS.items() if head.startswith(mark)), None)
    return marked or named or _unmarked_utf16(head)


def warn_of_code_page(name: str, line: int) -> None:
    warnings.warn(
        f"{name}, line {line}: not UTF-8, so read as Windows-1252. "
        "If that is wrong, name the encoding with --encoding.",
        CorpusWarning,
        stacklevel=2,
    )


def _decode(name: str, content: bytes, encoding: str | None) -> str:
    encoding = choose_encoding(content, encoding)
    try:
        return content.decode(encoding or "utf-8")
    except LookupError:
        raise CorpusError(f"{name}: {encoding!r} is not a known text encoding") from None
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding or "utf-8", "ignore").count("\n") + 1
        if encoding:
            raise CorpusError(f"{name}, line {line}: not valid {encoding}") from None
    # Editors keep a declaration when they change the encoding, so UTF-8 had the first try.
    if declared := DECLARED_ENCODING.match(content):
        return _decode(name, content, declared[1].decode())
    if b"\x00" not in content:
        warn_of_code_page(name, line)
    # Byte by byte, because joined files may mix the two.
    return content.decode("utf-8", "surrogateescape").translate(STRAY_BYTES)


def _unmarked_utf16(content: bytes) -> str | None:
    """Spaces and ASCII letters leave a zero in every other byte."""
    head = content[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 16 + 1 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
