"""Finds running heads and page numbers: what stands apart at a page's edge, and recurs."""

import re
from collections import Counter
from collections.abc import Iterator

from .lines import PrintedLine, PrintedPage, usual_size

# The share of a page's height, at the top and at the bottom, in which they may stand.
MARGIN = 0.2
MOST_LINES = 5
# Between baselines, in font sizes. Lines of one paragraph are closer.
APART = 1.7
# Left and right pages may have different heads.
REACH = 4
# A chapter's title is larger than this, beside the text.
LARGEST = 1.25
ROMAN = r"(?=[ivxl])(xl|l?x{0,3})(ix|iv|v?i{0,3})"
PAGE_NUMBER = re.compile(
    rf"[-–—\[( ]*((page|p\.) ?)?(\d{{1,3}}|{ROMAN})( ?(of|/) ?\d+)?[-–—\]) ]*", re.IGNORECASE
)
NUMBER = re.compile(r"(?<!\d)\d{1,6}(?!\d)")
MOST_NUMBERS = 8

# Which edge; a text, with a line break in place of one number; and that number less the page's.
Key = tuple[bool, str, int]


def without_margins(pages: list[PrintedPage]) -> list[PrintedPage]:
    size = usual_size(line for page in pages for line in page.lines)
    edges = [
        {line: set(_keys(line, page)) for line in _at_edges(page) if line.size <= LARGEST * size}
        for page in pages
    ]
    # In a long document, two pages may end with the same line by chance.
    kept, n_needed = [], 1 if len(pages) <= REACH + 1 else 2
    for i, page in enumerate(pages):
        others = (*edges[max(i - REACH, 0) : i], *edges[i + 1 : i + 1 + REACH])
        nearby = Counter(key for other in others for key in set().union(*other.values()))
        running = {
            line
            for line, keys in edges[i].items()
            if PAGE_NUMBER.fullmatch(line.text)
            or any(nearby[key] >= (1 if "\n" in key[1] else n_needed) for key in keys)
        }
        kept.append(page._replace(lines=[line for line in page.lines if line not in running]))
    # Copies of one short page are not all margin.
    return kept if any(page.lines or page.has_pictures for page in kept) else pages


def _at_edges(page: PrintedPage) -> Iterator[PrintedLine]:
    downwards = sorted(page.lines, key=lambda line: line.depth)
    for edge, lines in ((0.0, downwards), (page.height, downwards[::-1])):
        for i, line in enumerate(lines[:MOST_LINES]):
            if abs(line.depth - edge) > MARGIN * page.height:
                break
            if i + 1 == len(lines) or abs(lines[i + 1].depth - line.depth) > APART * line.size:
                yield from lines[: i + 1]
                # A page number may stand apart from the head, too.
                if i or not PAGE_NUMBER.fullmatch(line.text):
                    break


def _keys(line: PrintedLine, page: PrintedPage) -> Iterator[Key]:
    """A head recurs word for word, but for a number that counts the pages."""
    is_top, text = 2 * line.depth < page.height, line.text
    yield is_top, re.sub(rf"^{ROMAN} | {ROMAN}$", "", text), 0
    for number in list(NUMBER.finditer(text))[-MOST_NUMBERS:]:
        lead = int(number[0]) - page.number
        yield is_top, f"{text[: number.start()]}\n{text[number.end() :]}", lead
        # A head that names its section changes, but still begins or ends with the page's number.
        if number[0] in (text.split()[0], text.split()[-1]) and not text.endswith("."):
            yield is_top, f"\n{round(line.depth)}", lead
