"""Scans XML and SGML as sense corpora have it, which is often not well formed.

Declarations are skipped unread, so a file's own entities are never expanded or fetched.
"""

import html
import re
from collections.abc import Iterator
from html.entities import html5
from typing import NamedTuple

from ....io.decoding import TextFile

# Quotation marks need not pair up. No part can run past the next "<", which
# keeps the scan linear whatever the input.
TAG = re.compile(
    r"""<(/?[A-Za-z][\w:.-]*(?![\w:.-])|[?!])((?:"[^"<]*"|'[^'<]*'|[^<>"'])*|[^<>]*)>"""
)
ATTRIBUTE = re.compile(r"""(?<![\w:.-])([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))""")
REFERENCE = re.compile(r"&(#\d{1,7};|#[xX][0-9a-fA-F]{1,6};|\w{1,32};)")
SECTION = re.compile(r"<!--|<!\[CDATA\[")


class Tag(NamedTuple):
    line: int
    name: str
    """In lower case. A closing tag's begins with "/"."""
    attributes: dict[str, str]
    text: str
    """What follows, up to the next tag."""


def scan(file: TextFile) -> Iterator[Tag]:
    source = _without_sections(file)
    # Split gives the text before the first tag, then each tag's name, attributes and text.
    before, *parts = TAG.split(source)
    line = 1 + before.count("\n")
    parsed: dict[str, dict[str, str]] = {"": {}}
    for name, inside, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if name not in "?!":
            if inside not in parsed:
                parsed[inside] = {
                    key.lower(): _unescape("".join(values)).strip()
                    for key, *values in ATTRIBUTE.findall(inside)
                }
            yield Tag(line, name.lower(), parsed[inside], _unescape(text))
        line += inside.count("\n") + text.count("\n")


def require(file: TextFile, tag: Tag, attribute: str) -> str:
    if not tag.attributes.get(attribute):
        raise file.error(tag.line, f"<{tag.name}> has no {attribute}")
    return tag.attributes[attribute]


def word_of(file: TextFile, tag: Tag) -> str:
    if not (word := " ".join(tag.text.split())):
        raise file.error(tag.line, f"<{tag.name}> holds no word")
    return word


def _without_sections(file: TextFile) -> str:
    """Comments leave only their line breaks, and character data becomes escaped text."""
    source, done = file.text, 0
    pieces: list[str] = []
    while opening := SECTION.search(source, done):
        is_comment = opening[0] == "<!--"
        end = source.find("-->" if is_comment else "]]>", opening.end())
        if end < 0:
            line = source.count("\n", 0, opening.start()) + 1
            raise file.error(line, f"{opening[0]} is never closed")
        inside = source[opening.end() : end]
        kept = "\n" * inside.count("\n") if is_comment else html.escape(inside)
        pieces += source[done : opening.start()], kept
        done = end + 3
    return "".join([*pieces, source[done:]])


def _unescape(text: str) -> str:
    if "&" not in text:
        return text
    return REFERENCE.sub(
        lambda match: (
            html.unescape(match[0]) if match[1][0] == "#" else html5.get(match[1], match[0])
        ),
        text,
    )
