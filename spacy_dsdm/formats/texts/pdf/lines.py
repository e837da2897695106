"""The lines that a PDF prints, and where they stand. Only this calls PDFium."""

import ctypes
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from statistics import median
from typing import IO, Any, NamedTuple

from ....io.documents import damaged, encrypted

# PDFium writes one of these for a hyphen at a line's end, and then no line break.
LINE = re.compile("[^\\s\x02\ufffe][^\r\n\x02\ufffe]*[\x02\ufffe]?")
LIGATURES = dict(zip("ﬀﬁﬂﬃﬄﬅﬆ", "ff fi fl ffi ffl st st".split(), strict=True))
SPELLINGS = str.maketrans(
    {
        **{chr(code): "\ufffd" for code in (*range(9), *range(14, 28), *range(127, 160))},
        **LIGATURES,
        **dict.fromkeys("\x02\ufffe", "-"),
        # Word's bullets are in the private range of its symbol fonts.
        **dict.fromkeys("\uf0b7\uf0a7\uf0d8", "•"),
    }
)


class PrintedLine(NamedTuple):
    """Lengths are in points, on the page as it is shown."""

    text: str
    page: int
    left: float
    right: float
    depth: float
    """From the top of the page to the baseline."""
    size: float


class PrintedPage(NamedTuple):
    number: int
    height: float
    lines: list[PrintedLine]
    """In the order in which they were written, which is that of reading."""
    has_pictures: bool


def read_pages(name: str, file: IO[bytes]) -> Iterator[PrintedPage]:
    """No script is run, and no link or attachment is opened."""
    import pypdfium2
    from pypdfium2 import raw

    try:
        with closing(pypdfium2.PdfDocument(file)) as document:
            for index in range(len(document)):
                with closing(document[index]) as page, closing(page.get_textpage()) as layer:
                    lines = list(_lines(index + 1, page, layer))
                    pictures = page.get_objects([raw.FPDF_PAGEOBJ_IMAGE])
                    # A scan may have a stamp or a page number in text.
                    has_pictures = len(lines) < 4 and next(pictures, None) is not None
                    yield PrintedPage(index + 1, page.get_height(), lines, has_pictures)
    except pypdfium2.PdfiumError as error:
        is_locked = error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
        raise encrypted(name) if is_locked else damaged(name, error) from None


def _lines(number: int, page: Any, layer: Any) -> Iterator[PrintedLine]:
    from pypdfium2 import raw

    text, n_turns = layer.get_text_range(errors="replace"), page.get_rotation() // 90
    left, bottom, right, top = page.get_bbox()
    x, y, matrix = ctypes.c_double(), ctypes.c_double(), raw.FS_MATRIX()

    def measure(offset: int) -> tuple[float, float, float]:
        """A character's distance from the left and from the top, and its size."""
        index = raw.FPDFText_GetCharIndexFromTextIndex(layer, offset)
        raw.FPDFText_GetCharOrigin(layer, index, x, y)
        raw.FPDFText_GetMatrix(layer, index, matrix)
        gaps = (x.value - left, top - y.value, right - x.value, y.value - bottom)
        size = abs(raw.FPDFText_GetFontSize(layer, index)) * math.hypot(matrix.c, matrix.d)
        return gaps[-n_turns % 4], gaps[(1 - n_turns) % 4], size

    # PDFium counts UTF-16 units.
    n_wide = 0
    for match in LINE.finditer(text):
        printed, start = match[0].rstrip(), match.start() + n_wide
        n_units = len(printed.encode("utf-16-le")) // 2
        n_wide += n_units - len(printed)
        # The median passes over a footnote's mark or a large initial. Spaces have no size.
        middle = len(printed[: len(printed) // 2 + 1].rstrip()) - 1
        xs, depths, sizes = zip(
            *(measure(start + i) for i in (0, middle, n_units - 1)), strict=True
        )
        size = median(sizes)
        words = " ".join(printed.translate(SPELLINGS).split())
        yield PrintedLine(words, number, min(xs), max(xs) + size / 2, median(depths), size)


def usual_size(lines: Iterable[PrintedLine]) -> float:
    """That of most of the text."""
    lengths: Counter[float] = Counter()
    for line in lines:
        lengths[round(line.size, 1)] += len(line.text)
    return max(lengths, key=lengths.__getitem__, default=0.0)
