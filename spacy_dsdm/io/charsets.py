"""Bytes to text, however the file was saved."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

import webencodings

from ..errors import CorpusError
from .messages import place, warn
from .signatures import require_text
from .unpacking import HEAD_SIZE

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
WESTERN = "cp1252"
# The Encoding standard reads these as their makers' supersets.
SUPERSETS = {"gbk": "gb18030", "shift_jis": "cp932", "euc-kr": "cp949", "big5": "big5hkscs"}
XML_ENCODING = re.compile(r"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([^"']+)""")
CONTENT_CHARSET = re.compile(r"""charset\s*=\s*["']?([^\s;"']+)""", re.IGNORECASE)
DECLARATION_BYTES = 1 << 14
CONTROL_CHARACTER = re.compile("[\x00-\x06]")
SURROGATE = re.compile("[\ud800-\udfff]")
# Valid text never decodes to a surrogate, so one can mark the place of bad bytes.
MARK_INVALID = "spacy_dsdm.mark_invalid"
codecs.register_error(MARK_INVALID, lambda error: ("\ud800", error.end))


class Decoder:
    """Read any amount from `stream`, whose line ends are `\\n`, and pass it through `clean`."""

    def __init__(
        self,
        name: str,
        stream: IO[bytes],
        head: bytes,
        encoding: str | None,
        keeps_line_ends: bool = False,
    ) -> None:
        """head: as many of the stream's first bytes as are at hand."""
        require_text(name, head)
        self._name, self._has_warned = name, False
        self._encoding = _choose_encoding(head, encoding)
        require_encoding(self._encoding, f"{name}: ")
        if self._encoding == WESTERN and not encoding:
            # Python's codec refuses five bytes that browsers take. The fall-back takes them.
            self._encoding, self._has_warned = None, True
        errors = MARK_INVALID if self._encoding else "surrogateescape"
        newline = "" if keeps_line_ends else None
        self.stream = io.TextIOWrapper(stream, self._encoding or "utf-8", errors, newline)

    def clean(self, text: str, line: int) -> tuple[str, int, str | None]:
        """The text that begins on `line`; and if it is not text, on which line and why."""
        stray = None if text.isascii() else SURROGATE.search(text)
        control = CONTROL_CHARACTER.search(text)
        flaw = None
        if first := stray if stray and self._encoding else control or stray:
            line += text.count("\n", 0, first.start())
            if first is control:
                flaw = "holds binary data, not text"
            elif self._encoding:
                flaw = f"not valid {self._encoding}"
            else:
                self._warn_of_code_page(line)
                # Byte by byte, because joined files may mix the two.
                text = text.translate(STRAY_BYTES)
        return text.replace("\ufeff", "").rstrip("\x1a"), line, flaw

    def _warn_of_code_page(self, line: int) -> None:
        if not self._has_warned:
            self._has_warned = True
            warn(
                f"{place(self._name, line)}: not UTF-8, so read as Windows-1252. "
                "If that is wrong, name the encoding with --encoding."
            )


def require_encoding(encoding: str | None, prefix: str = "") -> None:
    try:
        io.TextIOWrapper(io.BytesIO(), encoding or "utf-8")
    except LookupError:
        raise CorpusError(f"{prefix}{encoding!r} is not a known text encoding") from None


def preview(head: bytes, encoding: str | None) -> str:
    """A file's first bytes as text that is good enough to tell its format."""
    try:
        text = head.decode(_choose_encoding(head, encoding) or "utf-8", "replace")
    except (LookupError, UnicodeError):
        return ""
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").lstrip()


def _choose_encoding(head: bytes, named: str | None) -> str | None:
    """None means UTF-8, in which stray bytes are Windows-1252."""
    marked = next((to for mark, to in BYTE_ORDER_MARKS.items() if head.startswith(mark)), None)
    return marked or named or _unmarked_utf16(head[:4096]) or _declared(head)


def _unmarked_utf16(head: bytes) -> str | None:
    """Spaces and ASCII letters leave a zero in every other byte."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 16 + 1 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def codec_for(label: str) -> str | None:
    """Python's codec for a charset's label in a page or a mail. None for Unicode, or if unknown."""
    found = webencodings.lookup(label) if label.isascii() else None
    if found is None or found.name == "replacement":
        try:
            io.TextIOWrapper(io.BytesIO(), label)
        except (LookupError, ValueError):
            return None
        return label
    if found.name == "x-user-defined":
        return WESTERN
    return (
        None if found.name.startswith("utf") else SUPERSETS.get(found.name, found.codec_info.name)
    )


def _declared(head: bytes) -> str | None:
    """Editors keep a declaration when they change the encoding, so UTF-8 has the first try."""
    if not re.match(rb"\s*<", head):
        return None
    # The Japanese encodings that shift with escapes are valid UTF-8 too.
    if b"\x1b$" not in head:
        with suppress(UnicodeDecodeError):
            codecs.getincrementaldecoder("utf-8")().decode(head, len(head) != HEAD_SIZE)
            return None
    labels = _labels(head[:DECLARATION_BYTES].decode("latin-1"))
    return next(filter(None, map(codec_for, labels)), None)


def _labels(markup: str) -> Iterator[str]:
    from selectolax.lexbor import LexborHTMLParser

    if declared := XML_ENCODING.match(markup):
        yield declared[1]
    for meta in (node.attributes for node in LexborHTMLParser(markup).tags("meta")):
        if label := meta.get("charset"):
            yield label
        elif (meta.get("http-equiv") or "").lower() == "content-type":
            yield from CONTENT_CHARSET.findall(meta.get("content") or "")
