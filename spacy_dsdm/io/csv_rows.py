"""The rows of a CSV or TSV file, below its header."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import accumulate, chain, islice

from ..errors import CorpusError
from .decoding import TextFile
from .limits import MAX_TEXT_LENGTH, MAX_TITLE_LINES
from .lines import Piece, pieces_of, whole_lines
from .messages import Fault, fault_at, over_limit, place, strictly, warn, warn_of_title

DELIMITERS = ",\t;|"
# For a file with one column, whose commas are text. A line that holds this is not text.
NO_DELIMITER = "\x01"
# Quoted headings may hold line breaks.
MAX_HEADER_LINES = 100

# A row's first line, and its cells. It may be shorter than the header.
Row = tuple[int, list[str]]
IsHeader = Callable[[list[str]], bool]


def csv_table(
    file: TextFile, is_header: IsHeader, complaint: str
) -> tuple[int, list[str], Iterator[Row]]:
    """As `read_table`, but a bad row is an error."""
    line, header, rows = read_table(file.name, pieces_of(file.text), is_header, complaint)
    return line, header, strictly(rows)


def read_table(
    name: str,
    pieces: Iterable[Piece],
    is_header: IsHeader,
    complaint: str,
    limit: int = MAX_TEXT_LENGTH,
) -> tuple[int, list[str], Iterator[Row | Fault]]:
    """The header's line, its cells, and the rows. `complaint` says what header was not found."""
    lines = whole_lines(name, pieces, limit)
    above: list[Piece] = []
    ahead: deque[Piece] = deque()
    while len(above) <= MAX_TITLE_LINES and (line := _next_line(ahead, lines)):
        if line.flaw:
            raise CorpusError(f"{place(name, line.line)}: {line.flaw}")
        if not line.text.strip(f'{DELIMITERS}" \n') or _is_hint(line.text):
            continue
        if line.text.count('"') % 2:
            ahead.extend(islice(lines, MAX_HEADER_LINES - len(ahead)))
        if found := find_header([line.text, *(x.text for x in ahead)], is_header):
            for title in above:
                warn_of_title(name, title.line, title.text.strip())
            delimiter, header, n_lines = found
            rest = chain(islice(ahead, n_lines - 1, None), lines)
            rows = _split_rows(name, rest, delimiter, len(header), limit)
            return line.line, header, _data_rows(name, rows, header, delimiter)
        above.append(line)
    first = above[0] if above else Piece(1, "")
    cells = ", ".join(map(repr, next(iter(_splits(first.text).values()))))[:200]
    raise CorpusError(f"{place(name, first.line)}: {complaint}. The row has: {cells or 'nothing'}")


def _next_line(ahead: deque[Piece], lines: Iterator[Piece]) -> Piece | None:
    return ahead.popleft() if ahead else next(lines, None)


def find_header(lines: list[str], is_header: IsHeader) -> tuple[str, list[str], int] | None:
    """The delimiter under which the first row is a header, its cells, and its number of lines."""
    marks = accumulate(line.count('"') for line in lines)
    n_quoted = next((n for n, n_marks in enumerate(marks, 1) if n_marks % 2 == 0), 1)
    for n_lines in dict.fromkeys((n_quoted, 1)):
        for delimiter, cells in _splits(*lines[:n_lines]).items():
            # A mark inside a heading, as for inches, quotes nothing.
            n_breaks = sum(cell.count("\n") for cell in cells)
            if is_header(cells) and n_breaks >= n_lines - 1:
                return delimiter if len(cells) > 1 else NO_DELIMITER, cells, n_lines
    return None


def _is_hint(line: str) -> bool:
    """Excel reads a first line that names the delimiter."""
    return re.fullmatch(r'"?sep=.?"?\W*', line) is not None


def _reader(lines: Iterable[str], delimiter: str, strict: bool) -> Iterator[list[str]]:
    # The csv module has one limit for the whole process; `_split_rows` applies ours.
    csv.field_size_limit(2**31 - 1)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _splits(*lines: str) -> dict[str, list[str]]:
    """The first row's cells under each delimiter, beginning with the one that gives most."""
    splits = {d: next(_reader(lines, d, strict=False), []) for d in DELIMITERS}
    return dict(sorted(splits.items(), key=lambda split: -len(split[1])))


def _data_rows(
    name: str, rows: Iterator[Row | Fault], header: list[str], delimiter: str
) -> Iterator[Row | Fault]:
    headings = list(map(str.split, header))
    for row in rows:
        if isinstance(row, Fault):
            yield row
            continue
        line, cells = row
        if "".join(cells[len(header) :]).strip():
            advice = f"Put quotation marks around a text that holds {delimiter!r}"
            cause = f"expected {len(header)} columns, found {len(cells)}. {advice}"
            yield fault_at(name, line, cause)
        # Joined files repeat their header.
        elif not _repeats(cells, headings) and "".join(cells).strip():
            yield row


def _repeats(cells: list[str], headings: list[list[str]]) -> bool:
    pairs = zip(cells, headings, strict=False)
    return len(cells) == len(headings) and all(cell.split() == words for cell, words in pairs)


def _split_rows(
    name: str, lines: Iterator[Piece], delimiter: str, width: int, limit: int
) -> Iterator[Row | Fault]:
    """A stray quotation mark costs only its own row: the lines that it swallowed are read again."""
    again: deque[Piece] = deque()
    taken: list[Piece] = []
    fed: list[str] = []

    def feed() -> Iterator[str]:
        length = n_marks = 0
        while line := _next_line(again, lines):
            taken.append(line)
            if (length := length + len(line.text)) > limit + 1:
                raise csv.Error(over_limit(limit))
            n_marks += line.text.count('"')
            bare = line.text.rstrip(" \n")
            # Spaces after a row's last quotation mark are not part of its cell.
            is_closed = bare.endswith('"') and n_marks % 2 == 0
            fed.append(bare if is_closed else line.text.replace("\n", line.end))
            yield fed[-1]

    while True:
        taken.clear()
        fed.clear()
        try:
            cells, cause = next(_reader(feed(), delimiter, strict=True)), None
            if len(taken) > 1:
                _require_one_row(name, taken, delimiter, width)
            cells = _with_spaces(cells, fed, delimiter)
        except StopIteration:
            return
        except csv.Error as error:
            again.extendleft(reversed(taken[1:]))
            del taken[1:]
            cells = taken[0].text.removesuffix("\n").split(delimiter)
            # Most programs that write tabs quote nothing, so there the mark is text.
            cause = f"not valid CSV ({error}). Check its quotation marks"
            cause = None if delimiter == "\t" else cause
        if cause := next((line.flaw for line in taken if line.flaw), cause):
            yield fault_at(name, taken[0].line, cause)
        else:
            yield taken[0].line, cells


def _require_one_row(name: str, lines: list[Piece], delimiter: str, width: int) -> None:
    """Two stray quotation marks make one valid cell of all the rows between them."""
    rows = [line.text.split(delimiter) for line in lines if not line.is_blank]
    are_full = [len(row) == width > 1 for row in rows]
    if delimiter == "\t" and are_full[0] and any(are_full[1:]):
        raise csv.Error
    if min(map(len, rows)) >= width > 1 and all(row[0].isdigit() for row in rows):
        warn(
            f"{place(name, lines[0].line)}: quotation marks make one row of {len(rows):,} lines, "
            "which look like rows of their own"
        )


def _with_spaces(cells: list[str], lines: list[str], delimiter: str) -> list[str]:
    """Spaces that begin a cell are part of it, unless a quotation mark follows them."""
    with suppress(csv.Error):
        exact = next(csv.reader(lines, delimiter=delimiter), [])
        if len(exact) == len(cells):
            return [a if a.lstrip(" ") == b else b for a, b in zip(exact, cells, strict=True)]
    return cells
