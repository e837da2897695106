"""The text that a browser shows of a page, a block at a time."""

import re
from collections.abc import Callable, Iterator
from html import escape
from typing import TYPE_CHECKING

from ...io.messages import warn
from ...io.packing import ending_of
from .blocks import TextBlock, block_records, is_one_record, tidy
from .html_limits import VOID, require_shallow
from .records import Input, Item, TextReader

if TYPE_CHECKING:
    from selectolax.lexbor import LexborNode

BLOCKS = frozenset(
    "address article aside blockquote body button caption center dd details dialog dir div dl dt "
    "fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr html legend li main "
    "menu nav ol optgroup option p pre search section select summary table tbody td textarea tfoot "
    "th thead tr ul".split()
)
UNSHOWN = frozenset(
    "annotation audio canvas datalist iframe noembed noframes noscript rp script style svg "
    "template title video xml".split()
)
HIDING_STYLE = re.compile(r"(^|;)\s*(display\s*:\s*none|visibility\s*:\s*hidden)", re.IGNORECASE)
PAGE_START = re.compile(
    r"(<\?xml[^>]*>\s*)?(<!--[^>]*>\s*)*"
    r"<(!doctype\s+html|html|head|body|meta|article|section|div|p|h[1-6]|ul|ol|table)[\s>]",
    re.IGNORECASE,
)
# What XML writes otherwise than HTML: a literal section, and an element with nothing in it.
XML_FORMS = re.compile(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)|<([\w:.-]+)(\s[^<>]*)?/>", re.DOTALL)
# The parser keeps no positions, so these go into the text: a line's number, and the page's end.
# Unicode reserves the characters for such uses.
LINE_MARK, END_MARK = re.compile("\ufdd0(\\d{1,9})\ufdd1"), "\ufdd2"
TEXT_START = re.compile(r"(?:^|>)\s*(?=[^\s<>])")


def shown_blocks(name: str, markup: str) -> list[TextBlock]:
    """Their numbers are those that `mark_lines` gave, or else 1."""
    from selectolax.lexbor import LexborDocumentOptions, LexborHTMLParser

    require_shallow(name, markup)
    page = LexborHTMLParser(
        markup.replace(END_MARK, "") + END_MARK,
        options=LexborDocumentOptions.WO_EVENTS,
        scripting=True,
    )
    blocks, line, has_ended = [], 1, False
    for marked in _block_texts(page.root) if page.root else ():
        has_ended |= END_MARK in marked
        lines = list(map(int, LINE_MARK.findall(marked))) or [line]
        if text := tidy(LINE_MARK.sub("", marked).replace(END_MARK, "")):
            blocks.append(TextBlock(lines[0], text))
        line = lines[-1]
    if not has_ended:
        warn(f"{name}: a tag, comment or hidden element is never closed, so the rest is left out")
    return blocks


def _block_texts(root: "LexborNode") -> Iterator[str]:
    held: list[str] = []
    # A node, and whether it is inside <pre>. None stands for the end of a block.
    todo: list[tuple[LexborNode | None, bool]] = [(root, False)]
    while todo:
        node, is_preformatted = todo.pop()
        tag = node.tag if node else None
        if node is not None and node.is_text_node:
            text = node.text_content or ""
            held.append(text if is_preformatted else text.replace("\n", " "))
        elif node is None or (node.is_element_node and _is_shown(node, is_preformatted)):
            if held and (node is None or tag in BLOCKS):
                yield "".join(held)
                held.clear()
            if tag in ("br", "img"):
                held.append("\n" if tag == "br" else " ")
            if tag in BLOCKS:
                todo.append((None, False))
            child = node.last_child if node else None
            while child is not None:
                todo.append((child, is_preformatted or tag == "pre"))
                child = child.prev


def _is_shown(element: "LexborNode", is_preformatted: bool) -> bool:
    tag, attributes = element.tag, element.attributes
    if tag in UNSHOWN or (tag == "code" and is_preformatted):
        return False
    # A page that hides itself whole is shown by its scripts.
    return tag in ("html", "body") or not (
        attributes.get("hidden", "until-found") != "until-found"
        or (tag == "dialog" and "open" not in attributes)
        or HIDING_STYLE.search(attributes.get("style") or "")
    )


def mark_lines(markup: str, line: int = 1, counts_lines: bool = True) -> str:
    """Puts a line's number before each run of text, where it cannot change the parse."""
    counted = 0

    def mark(match: re.Match[str]) -> str:
        nonlocal line, counted
        line += counts_lines and markup.count("\n", counted, match.end())
        counted = match.end()
        return f"{match[0]}\ufdd0{line}\ufdd1"

    return TEXT_START.sub(mark, markup)


def page_records(input: Input, markup: Callable[[bool], str]) -> Iterator[Item]:
    """markup(with_lines) gives the page's HTML. Only blocks that are records need their lines."""
    is_split = input.reading.split != "file"
    blocks = shown_blocks(input.name, markup(is_split))
    if not is_split and not is_one_record(input, blocks):
        blocks = shown_blocks(input.name, markup(True))
    return block_records(input, blocks)


def read_html(input: Input, is_xml: bool = False) -> Iterator[Item]:
    source = input.whole()
    if is_xml or ending_of(input.name) in (".xhtml", ".xml") or re.match(r"\s*<\?xml", source):
        source = XML_FORMS.sub(_as_html, source)
    return page_records(input, lambda with_lines: mark_lines(source) if with_lines else source)


def _as_html(form: re.Match[str]) -> str:
    literal, tag, attributes = form.groups()
    if literal is not None:
        return escape(literal)
    return form[0] if tag in VOID else f"<{tag}{attributes or ''}></{tag}>"


READER = TextReader(
    read_html, (".html", ".htm", ".xhtml"), lambda head, _: bool(PAGE_START.match(head))
)
