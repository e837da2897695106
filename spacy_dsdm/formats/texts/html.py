"""The text that a browser shows of a page, a block at a time."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

from ...errors import CorpusError
from ...io.messages import over_limit, place, warn
from .records import Input, Item, LineIds, Record, TextReader

BLOCKS = frozenset(
    "address article aside blockquote body button caption center dd details dialog dir div dl dt "
    "fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr html legend li main "
    "menu nav ol optgroup option p pre section select summary table tbody td textarea tfoot th "
    "thead tr ul".split()
)
UNSHOWN = frozenset(
    "annotation audio canvas datalist iframe noembed noframes noscript script style svg template "
    "title video xml".split()
)
# Hiding one of these could hide all that follows it.
NEED_NO_END = frozenset(
    "area base body br col colgroup dd dt embed head hr html img input li link meta optgroup "
    "option p source tbody td tfoot th thead tr track wbr".split()
)
PAGE_START = re.compile(
    r"(<\?xml[^>]*>\s*)?(<!--[^>]*>\s*)*"
    r"<(!doctype\s+html|html|head|body|meta|article|section|div|p|h[1-6]|ul|ol|table)[\s>]",
    re.IGNORECASE,
)
# Soft hyphens and zero-width spaces only say where a line may break.
INVISIBLE = re.compile("[\xad\u200b\ufeff]")

# The line on which a block's text begins, and that text.
Block = tuple[int, str]


class BlockParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.blocks: list[Block] = []
        self.source_line: int | None = None
        """For HTML that was made from another format."""
        self._held: list[str] = []
        self._line = 0
        self._is_preformatted = False
        # The element whose content is left out, and how many of its kind are open.
        self._unshown, self._depth, self._unshown_line = "", 0, 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self._depth:
            self._depth += tag == self._unshown
        elif tag in UNSHOWN or _is_hidden(tag, attrs) or (tag == "code" and self._is_preformatted):
            self._unshown, self._depth = tag, 1
            self._unshown_line = self.source_line or self.getpos()[0]
        elif tag in BLOCKS:
            self._end_block()
            self._is_preformatted |= tag == "pre"
        elif tag in ("br", "img"):
            self._held.append("\n" if tag == "br" else " ")

    def handle_endtag(self, tag: str) -> None:
        if self._depth:
            self._depth -= tag == self._unshown
        elif tag in BLOCKS:
            self._end_block()
            self._is_preformatted &= tag != "pre"

    def handle_data(self, data: str) -> None:
        if self._depth:
            return
        if not self._line and (words := data.lstrip()):
            blank_lines = data.count("\n", 0, len(data) - len(words))
            self._line = self.source_line or self.getpos()[0] + blank_lines
        self._held.append(data if self._is_preformatted else data.replace("\n", " "))

    def unknown_decl(self, data: str) -> None:
        if data.startswith("CDATA["):
            self.handle_data(data.removeprefix("CDATA["))

    def close(self) -> None:
        super().close()
        self._end_block()

    def warn_if_unclosed(self, name: str) -> None:
        if self._depth:
            where = place(name, self._unshown_line)
            warn(f"{where}: <{self._unshown}> is never closed, so all after it is left out")

    def _end_block(self) -> None:
        lines = INVISIBLE.sub("", "".join(self._held)).split("\n")
        text = "\n".join(" ".join(line.split()) for line in lines).strip()
        if text:
            self.blocks.append((self._line, re.sub(r"\n{3,}", "\n\n", text)))
        self._held, self._line = [], 0


def _is_hidden(tag: str, attrs: list[tuple[str, str | None]]) -> bool:
    return tag not in NEED_NO_END and any(
        name == "hidden" or (name == "style" and re.search(r"display\s*:\s*none", value or ""))
        for name, value in attrs
    )


def read_blocks(input: Input, markup: Iterator[tuple[int | None, str]]) -> Iterator[Item]:
    """markup: stretches of HTML, each with the line that it was made from, if it was."""
    name, parser = input.name, BlockParser()
    try:
        for line, stretch in markup:
            parser.source_line = line
            parser.feed(stretch)
        parser.close()
    except AssertionError as error:
        # The parser's way to refuse a malformed declaration.
        raise CorpusError(f"{place(name, parser.getpos()[0])}: not valid HTML: {error}") from None
    parser.warn_if_unclosed(name)
    if input.reading.split == "file":
        text = "\n\n".join(text for _, text in parser.blocks)
        if len(text) <= input.reading.max_length:
            yield Record(name, name, text, has_blocks=True)
            return
        warn(f"{name}: {over_limit(input.reading.max_length)}, so each block is a Doc")
    ids = LineIds(name)
    for line, text in parser.blocks:
        yield Record(place(name, line), ids.next(line), text, has_blocks=True)


def read_html(input: Input) -> Iterator[Item]:
    return read_blocks(input, iter([(None, input.whole())]))


READER = TextReader(
    read_html, (".html", ".htm", ".xhtml"), lambda head, _: bool(PAGE_START.match(head))
)
