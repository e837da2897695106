"""The text that a Markdown file shows once it is rendered, a block at a time."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .html import read_blocks
from .records import Input, Item, TextReader

if TYPE_CHECKING:
    from markdown_it.token import Token

FRONT_MATTER = re.compile(
    r"\s*(---|\+\+\+)[ \t]*\n\w[\w-]* ?[:=].*?\n(\1|\.\.\.)[ \t]*$", re.S | re.M
)
# GitHub's marks for a task, an alert and a footnote, which CommonMark leaves as text.
OPENING_MARK = re.compile(r"\[[ xX]\] |\[![A-Z]+\]")
FOOTNOTE_MARK = re.compile(r"\[\^[\w-]+\]:?")


def read_markdown(input: Input) -> Iterator[Item]:
    return read_blocks(input, _as_html(input.whole()))


def _as_html(source: str) -> Iterator[tuple[int, str]]:
    from markdown_it import MarkdownIt  # Only those who read Markdown wait for it to load.

    if matter := FRONT_MATTER.match(source):
        source = "\n" * matter[0].count("\n") + source[matter.end() :]
    markdown = MarkdownIt("commonmark", {"maxNesting": 100}).enable(["table", "strikethrough"])
    line = 1
    for token in markdown.parse(FOOTNOTE_MARK.sub("", source)):
        line = token.map[0] + 1 if token.map else line
        # The paragraphs of a tight list are blocks too.
        token.hidden = False
        _drop_marks(token.children or [])
        yield line, markdown.renderer.render([token], markdown.options, {})


def _drop_marks(inline: list["Token"]) -> None:
    if inline and inline[0].type == "text" and (mark := OPENING_MARK.match(inline[0].content)):
        inline[0].content = inline[0].content[mark.end() :]
    for i, token in enumerate(inline):
        if token.type == "link_open" and token.markup == "autolink":
            inline[i + 1].content = ""
    # Prose about HTML has tags such as <script>, whose content would be the rest of the file.
    tags = [token for token in inline if token.type == "html_inline"]
    closed = {_tag_name(tag) for tag in tags if tag.content.startswith("</")}
    for tag in tags:
        if _tag_name(tag) not in closed and _tag_name(tag) != "br":
            tag.content = ""


def _tag_name(tag: "Token") -> str:
    return re.split(r"[\s/>]", tag.content.lstrip("</"))[0].lower()


READER = TextReader(read_markdown, (".md", ".markdown", ".mdown", ".mkd"))
