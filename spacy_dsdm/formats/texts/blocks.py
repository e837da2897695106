"""The records of a document that is made of blocks, such as headings and paragraphs."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...io.messages import over_limit, warn
from .records import Input, Item, LineIds, Page, Record

BETWEEN = "\n\n"
# Soft hyphens and zero-width spaces only say where a line may break.
INVISIBLE = re.compile("[\xad\u200b\ufeff]")


class TextBlock(NamedTuple):
    number: int
    """Of the line, the page or the paragraph at which it begins."""
    text: str
    pages: tuple[Page, ...] = ()


def tidy(text: str) -> str:
    """As it is shown: with single spaces, and none at the ends of a line."""
    lines = INVISIBLE.sub("", text).split("\n")
    return re.sub(r"\n{3,}", BETWEEN, "\n".join(" ".join(line.split()) for line in lines).strip())


def is_one_record(input: Input, blocks: Sequence[TextBlock]) -> bool:
    length = sum(len(block.text) + len(BETWEEN) for block in blocks) - len(BETWEEN)
    return input.reading.split == "file" and length <= input.reading.max_length


def block_records(input: Input, blocks: Sequence[TextBlock], unit: str = "line") -> Iterator[Item]:
    """One record, or one for each block. unit: what the blocks' numbers count."""
    name = input.name
    if is_one_record(input, blocks):
        text = BETWEEN.join(block.text for block in blocks)
        yield Record(name, name, text, has_blocks=True, pages=_pages(blocks))
        return
    if input.reading.split == "file":
        warn(f"{name}: {over_limit(input.reading.max_length)}, so each block is a Doc")
    ids = LineIds(name)
    for number, text, pages in blocks:
        yield Record(f"{name}, {unit} {number}", ids.next(number), text, True, pages=pages)


def _pages(blocks: Sequence[TextBlock]) -> tuple[Page, ...]:
    pages: list[Page] = []
    offset = 0
    for block in blocks:
        for start, number in block.pages:
            if not pages or pages[-1].number != number:
                pages.append(Page(offset + start, number))
        offset += len(block.text) + len(BETWEEN)
    return tuple(pages)
