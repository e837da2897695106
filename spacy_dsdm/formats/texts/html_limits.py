"""Refuses a page that the standard's parsing would take quadratic time or memory over."""

import re
from collections import Counter

from ...errors import CorpusError
from ...io.limits import MAX_HTML_DEPTH, MAX_OPEN_STYLES
from ...io.messages import place

VOID = frozenset("area base br col embed hr img input link meta param source track wbr".split())
STYLES = frozenset("b big code em font i s small strike strong tt u".split())
# The next of its kind ends one of these, unless a list or a table has begun inside it.
SELF_ENDING = frozenset("a dd dt li option p rp rt td th tr".split())
CONTAINERS = frozenset("dl ol table ul".split())
TAG = re.compile(
    r"<!--.*?(?:-->|\Z)|<script\b.*?(?:</script|\Z)|<(/?)([a-z][^\s/<>]*)([^<>]*)(>?)",
    re.IGNORECASE | re.DOTALL,
)


def require_shallow(name: str, markup: str) -> None:
    """The parser has no limit of its own, so this follows the tags roughly, in linear time."""
    if markup.count("<") <= MAX_OPEN_STYLES:
        return
    # Each open element's name, its attributes, and how many containers are around it.
    stack: list[tuple[str, str, int]] = []
    places: dict[str, list[int]] = {}
    unclosed: Counter[tuple[str, str]] = Counter()
    for match in TAG.finditer(markup):
        is_end, tag, attributes, is_whole = match.groups()
        if not is_whole or (tag := tag.lower()) in VOID or attributes.endswith("/"):
            continue
        own = places.setdefault(tag, [])
        level = stack[-1][2] if stack else 0
        if own and (is_end or (tag in SELF_ENDING and stack[own[-1]][2] == level)):
            while (inner := stack.pop())[0] != tag:
                places[inner[0]].pop()
                # A cell's styles end with it.
                if inner[0] in STYLES and tag not in ("td", "th", "tr", "table"):
                    unclosed[inner[:2]] += 1
            own.pop()
        elif is_end and tag in STYLES and unclosed:
            unclosed.popitem()
        if not is_end:
            own.append(len(stack))
            stack.append((tag, attributes, level + (tag in CONTAINERS)))
        if len(stack) > MAX_HTML_DEPTH:
            cause = f"elements are nested deeper than the limit of {MAX_HTML_DEPTH:,}"
        elif len(unclosed) > MAX_OPEN_STYLES:
            cause = f"more styles are left open than the limit of {MAX_OPEN_STYLES:,}"
        else:
            continue
        raise CorpusError(f"{place(name, markup.count(chr(10), 0, match.start()) + 1)}: {cause}")
