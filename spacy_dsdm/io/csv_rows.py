"""The rows of a CSV or TSV file, below its header."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from ..errors import CorpusError
from .decoding import TextFile
from .limits import MAX_TEXT_LENGTH, MAX_TITLE_LINES
from .lines import Piece, pieces_of, whole_lines
from .messages import Fault, fault_at, over_limit, place, strictly, warn_of_title

DELIMITERS = ",\t;|"
# For a file with one column, whose commas are text. A line that holds this is not text.
NO_DELIMITER = "\x01"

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
    content = (x for x in lines if x.flaw or x.text.strip(f'{DELIMITERS}" \n'))
    above: list[Piece] = []
    for line in islice((x for x in content if not _is_hint(x.text)), MAX_TITLE_LINES + 1):
        if line.flaw:
            raise CorpusError(f"{place(name, line.line)}: {line.flaw}")
        if found := find_header(line.text, is_header):
            for title in above:
                warn_of_title(name, title.line, title.text.strip())
            delimiter, header = found
            rows = _split_rows(name, lines, delimiter, limit)
            return line.line, header, _data_rows(name, rows, header, delimiter)
        above.append(line)
    first = above[0] if above else Piece(1, "")
    cells = ", ".join(map(repr, next(iter(_splits(first.text).values()))))[:200]
    raise CorpusError(f"{place(name, first.line)}: {complaint}. The row has: {cells or 'nothing'}")


def find_header(line: str, is_header: IsHeader) -> tuple[str, list[str]] | None:
    """The delimiter under which the line is a header, and its cells."""
    for delimiter, cells in _splits(line).items():
        if is_header(cells):
            return delimiter if len(cells) > 1 else NO_DELIMITER, cells
    return None


def _is_hint(line: str) -> bool:
    """Excel reads a first line that names the delimiter."""
    return re.fullmatch(r'"?sep=.?"?\W*', line) is not None


def _reader(lines: Iterable[str], delimiter: str, strict: bool) -> Iterator[list[str]]:
    # The csv module has one limit for the whole process; `_split_rows` applies ours.
    csv.field_size_limit(2**31 - 1)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _splits(line: str) -> dict[str, list[str]]:
    """A line's cells under each delimiter, beginning with the one that gives most."""
    splits = {d: next(_reader([line], d, strict=False), []) for d in DELIMITERS}
    return dict(sorted(splits.items(), key=lambda split: -len(split[1])))


def _data_rows(
    name: str, rows: Iterator[Row | Fault], header: list[str], delimiter: str
) -> Iterator[Row | Fault]:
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
        elif cells != header and "".join(cells).strip():
            yield row


def _split_rows(
    name: str, lines: Iterator[Piece], delimiter: str, limit: int
) -> Iterator[Row | Fault]:
    """A stray quotation mark costs only its own row: the lines that it swallowed are read again."""
    again: deque[Piece] = deque()
    taken: list[Piece] = []

    def feed() -> Iterator[str]:
        length = n_marks = 0
        while line := again.popleft() if again else next(lines, None):
            taken.append(line)
            if (length := length + len(line.text)) > limit + 1:
                raise csv.Error(over_limit(limit))
            n_marks += line.text.count('"')
            bare = line.text.rstrip(" \n")
            # Spaces after a row's last quotation mark are not part of its cell.
            yield bare if bare.endswith('"') and n_marks % 2 == 0 else line.text

    while True:
        taken.clear()
        try:
            cells, cause = next(_reader(feed(), delimiter, strict=True)), None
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
