"""Joins a PDF's lines into paragraphs. A break ends a sentence, so in doubt there is none."""

import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import pairwise

from ..blocks import INVISIBLE, TextBlock
from ..records import Page
from .lines import PrintedLine, PrintedPage, usual_size

ITEM = re.compile(r"[•◦▪‣●■]")
ENDED = re.compile(r"[.!?:][\"'”’)\]]*\d{0,3}$")
WORD = re.compile(r"\w+(?:-\w+)*")
BROKEN = re.compile(r"\w[-‐\xad]$")
# These keep their hyphen at a line's end, unless the document has the word without one.
COMPOUNDING = frozenset("full half high long low non self short so well".split())
# Sizes within this ratio are the same, and so are the spaces between lines.
SAME_SIZE, SAME_SPACING = 1.08, 1.2
# Past this ratio, not even a small letter goes on with the line above, unless that is an initial.
TITLE_SIZE = 1.18
# The share of its column that a heading or an item fills at most, and a paragraph's last line.
HEADING, LAST_LINE = 0.6, 0.85
NEIGHBOURS = 4

Paragraph = list[PrintedLine]


def find_paragraphs(pages: list[PrintedPage]) -> list[TextBlock]:
    lines = [line for page in pages for line in page.lines]
    size = usual_size(lines)
    spacing = _usual_spacing(lines)
    words = {word for line in lines for word in WORD.findall(_whole_words(line.text).lower())}
    body: list[PrintedLine] = []
    notes: deque[Paragraph] = deque()
    for page in pages:
        end = len(page.lines) - _count_notes(page, size)
        body += page.lines[:end]
        notes += _paragraphs(page.lines[end:], spacing)
    ordered: list[Paragraph] = []
    noted = {note[0].page for note in notes}
    for paragraph in _paragraphs(body, spacing):
        for part in _between_notes(paragraph, noted):
            # Footnotes go before the sentence that runs past them, so that pages stay in order.
            while notes and notes[0][0].page < part[-1].page:
                ordered.append(notes.popleft())
            ordered.append(part)
    return [_join(paragraph, words) for paragraph in (*ordered, *notes)]


def _count_notes(page: PrintedPage, size: float) -> int:
    """The small lines at the foot of a page."""
    is_small = [line.size * SAME_SIZE < size for line in reversed(page.lines)]
    return is_small.index(False) if False in is_small else 0


def _between_notes(paragraph: Paragraph, noted: set[int]) -> Iterator[Paragraph]:
    """A paragraph that covers a whole page has to stop for that page's footnotes."""
    start = 0
    for i, (above, below) in enumerate(pairwise(paragraph), 1):
        if paragraph[start].page < above.page < below.page and above.page in noted:
            yield paragraph[start:i]
            start = i
    yield paragraph[start:]


def _usual_spacing(lines: list[PrintedLine]) -> float:
    """Between the baselines inside a paragraph, in font sizes."""
    spacings = Counter(
        round((b.depth - a.depth) / a.size, 1)
        for a, b in pairwise(lines)
        if a.page == b.page and b.depth - a.depth > a.size / 2 > 0 and b.text[:1].islower()
    )
    return max(spacings, key=spacings.__getitem__, default=1.3)


def _paragraphs(lines: list[PrintedLine], spacing: float) -> Iterator[Paragraph]:
    start = 0
    for i in range(1, len(lines) + 1):
        nearby = lines[max(i - 1 - NEIGHBOURS, 0) : i + NEIGHBOURS]
        if i == len(lines) or _is_break(lines[i - 1], lines[i], nearby, spacing):
            yield lines[start:i]
            start = i


def _is_break(
    above: PrintedLine, below: PrintedLine, nearby: list[PrintedLine], spacing: float
) -> bool:
    has_ended = bool(ENDED.search(above.text[-12:]))
    ratio = max(above.size, below.size) / max(min(above.size, below.size), 0.1)
    if ITEM.match(below.text) or (ratio > TITLE_SIZE and len(above.text) > 1):
        return True
    if BROKEN.search(above.text[-2:]) or (below.text[:1].islower() and not has_ended):
        return False
    if ratio > SAME_SIZE:
        return True
    drop = below.depth - above.depth if above.page == below.page else 0
    if drop > SAME_SPACING * spacing * above.size:
        return True
    if above.page == below.page and abs(drop) < above.size / 2:
        return False
    width = max(line.right - line.left for line in nearby)
    # A line is short on purpose only if the next word would have fitted on it.
    word = (below.right - below.left) * (len(below.text.split(" ")[0]) + 1) / (len(below.text) + 1)
    filled = above.right - above.left
    return filled + word < width and filled < (LAST_LINE if has_ended else HEADING) * width


def _whole_words(text: str) -> str:
    return text.rpartition(" ")[0] if BROKEN.search(text[-2:]) else text


def _join(lines: Paragraph, words: set[str]) -> TextBlock:
    pieces: list[str] = []
    pages: list[Page] = []
    length = 0
    for line, following in pairwise([*lines, None]):
        assert line
        if not pages or pages[-1].number != line.page:
            pages.append(Page(length, line.page))
        text = _run_on(line.text, following.text, words) if following else line.text
        pieces.append(INVISIBLE.sub("", text))
        length += len(pieces[-1])
    return TextBlock(lines[0].page, "".join(pieces), tuple(pages))


def _run_on(text: str, following: str, words: set[str]) -> str:
    """A line as it joins the next. The document's own words tell a compound from a broken word."""
    if not BROKEN.search(text[-2:]):
        return f"{text} "
    if text.endswith("\xad") or not (second := WORD.match(following)):
        return text
    left, right = WORD.findall(text.rpartition(" ")[2])[-1].lower(), second[0].lower()
    if left + right in words:
        return text[:-1]
    if right in ("and", "or"):
        return f"{text} "
    is_compound = (
        f"{left}-{right}" in words
        or not (left + right).isalpha()
        or (following[0].isupper() and text[-2].islower())
        or left in COMPOUNDING
        or (len(left) > 3 and left in words)
    )
    return text if is_compound else text[:-1]
