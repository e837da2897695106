"""The text that a Markdown file shows once it is rendered, a block at a time."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...errors import CorpusError
from ...io.limits import MAX_MARKDOWN_DEPTH
from ...io.messages import place
from .html import BLOCKS, mark_lines, page_records
from .records import Input, Item, TextReader

if TYPE_CHECKING:
    from markdown_it.token import Token

# Front matter begins with a setting, perhaps after comments. Prose may stand between rules too.
SETTINGS = re.compile(r"(---|\+\+\+)[ \t]*\n(\s*#.*\n)*\s*(\S[^\n:=]{0,80}(:\s|=)|\[.*\]\n)")
TOML_FENCE = re.compile(r"^\+\+\+(?=[ \t]*$)", re.MULTILINE)
# GitHub's marks for a task and an alert, which CommonMark leaves as text.
OPENING_MARK = re.compile(r"\[[ xX]\] |\[![A-Z]+\]")


def read_markdown(input: Input) -> Iterator[Item]:
    stretches = list(_as_html(input.name, input.whole()))

    def markup(with_lines: bool) -> str:
        return "".join(
            mark_lines(html, line, counts_lines=False) if with_lines else html
            for line, html in stretches
        )

    return page_records(input, markup)


def _as_html(name: str, source: str) -> Iterator[tuple[int, str]]:
    """Stretches of HTML, each with the line that it was made from."""
    # Only those who read Markdown wait for these to load.
    from markdown_it import MarkdownIt
    from mdit_py_plugins.footnote import footnote_plugin
    from mdit_py_plugins.front_matter import front_matter_plugin

    markdown = MarkdownIt("commonmark", {"maxNesting": MAX_MARKDOWN_DEPTH + 2})
    markdown.enable(["table", "strikethrough"]).use(
        footnote_plugin, inline=False, move_to_end=False
    )
    line = first_line = 1
    if settings := SETTINGS.match(body := source.lstrip()):
        markdown.use(front_matter_plugin)
        first_line += source.count("\n", 0, len(source) - len(body))
        source = TOML_FENCE.sub("---", body, count=2) if settings[1] == "+++" else body
    for token in markdown.parse(source):
        line = token.map[0] + first_line if token.map else line
        if token.level > MAX_MARKDOWN_DEPTH and token.nesting > 0:
            # Past its limit, the parser drops the rest of the file.
            raise CorpusError(
                f"{place(name, line)}: nested deeper than the limit of "
                f"{MAX_MARKDOWN_DEPTH // 2} lists or {MAX_MARKDOWN_DEPTH} quotations"
            )
        if not token.type.startswith(("front_matter", "footnote_")):
            # The paragraphs of a tight list are blocks too.
            token.hidden = False
            token.children = token.children and _without_marks(token.children)
            yield line, markdown.renderer.render([token], markdown.options, {})


def _without_marks(inline: list["Token"]) -> list["Token"]:
    if inline[0].type == "text" and (mark := OPENING_MARK.match(inline[0].content)):
        inline[0].content = inline[0].content[mark.end() :]
    # Prose about HTML has tags such as <script>, whose content would be the rest of the file.
    tags = [(_tag_name(token), token) for token in inline if token.type == "html_inline"]
    closed = {name for name, tag in tags if tag.content.startswith("</")}
    for name, tag in tags:
        if name not in closed and name != "br":
            tag.content = "<hr>" if name in BLOCKS else ""
    return [token for token in inline if token.type != "footnote_ref"]


def _tag_name(tag: "Token") -> str:
    return re.split(r"[\s/>]", tag.content.lstrip("</"))[0].lower()


READER = TextReader(read_markdown, (".md", ".markdown", ".mdown", ".mkd"))
