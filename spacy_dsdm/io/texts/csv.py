"""A column of a CSV or TSV file, found by its heading."""

import csv
import warnings
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice

from ...errors import CorpusError, CorpusWarning
from ..corpora.columns import MAX_TITLE_LINES
from ..lines import Line
from ..messages import over_limit, place
from .records import Fault, Item, Reading, fault_at, record_at

DELIMITERS = ",\t;|"
# For a file with one column, whose commas are text. A line that holds this is not text.
NO_DELIMITER = "\x01"

Row = tuple[int, list[str]]


def read_table(name: str, lines: Iterator[Line], reading: Reading) -> Iterator[Item]:
    # The csv module has one limit for the whole process; `_rows` applies ours.
    csv.field_size_limit(2**31 - 1)
    first = next((line for line in lines if line.text.strip() or line.flaw), None)
    if first is None:
        return
    number, header, delimiter = _find_header(name, chain([first], lines), reading.text_field)
    text_column = _column(header, reading.text_field) or 0
    id_column = _column(header, reading.id_field or "id")
    if reading.id_field and id_column is None:
        raise CorpusError(f"{place(name, number)}: {_no_column(reading.id_field, 'id', header)}")
    for row in _rows(name, lines, delimiter, reading.max_length):
        if isinstance(row, Fault):
            yield row
            continue
        number, cells = row
        # Joined files repeat their header.
        if cells == header or not "".join(cells).strip():
            continue
        if len(cells) <= max(text_column, id_column or 0) or "".join(cells[len(header) :]).strip():
            yield fault_at(name, number, f"expected {len(header)} columns, found {len(cells)}")
            continue
        id = None if id_column is None else cells[id_column].strip() or None
        if id is None and reading.id_field:
            yield fault_at(name, number, f"no value for {reading.id_field!r} (--id-field)")
        else:
            yield record_at(name, number, cells[text_column], id)


def _find_header(name: str, lines: Iterator[Line], field: str) -> tuple[int, list[str], str]:
    """The first row to have that heading, under any delimiter."""
    above: list[Line] = []
    for line in islice((line for line in lines if line.text.strip() or line.flaw), MAX_TITLE_LINES):
        if line.flaw:
            raise CorpusError(f"{place(name, line.number)}: {line.flaw}")
        splits = _splits(line.text)
        if delimiter := next((d for d in splits if _column(splits[d], field) is not None), None):
            for title in above:
                message = f"{place(name, title.number)}: skipped {title.text.strip()[:60]!r}"
                warnings.warn(f"{message} as a title", CorpusWarning, stacklevel=2)
            header = splits[delimiter]
            return line.number, header, delimiter if len(header) > 1 else NO_DELIMITER
        above.append(line)
    likeliest = next(iter(_splits(above[0].text).values()))
    raise CorpusError(f"{place(name, above[0].number)}: {_no_column(field, 'text', likeliest)}")


def _splits(line: str) -> dict[str, list[str]]:
    """A line's cells under each delimiter, beginning with the one that gives most."""
    splits = {d: next(csv.reader([line], delimiter=d, skipinitialspace=True)) for d in DELIMITERS}
    return dict(sorted(splits.items(), key=lambda split: -len(split[1])))


def _column(header: list[str], field: str) -> int | None:
    if field in header:
        return header.index(field)
    wanted = field.strip().casefold()
    return next((i for i, cell in enumerate(header) if cell.strip().casefold() == wanted), None)


def _no_column(field: str, option: str, header: list[str]) -> str:
    found = ", ".join(map(repr, header))[:200]
    return f"no column is headed {field!r} (--{option}-field). The row has: {found}"


def _rows(name: str, lines: Iterator[Line], delimiter: str, limit: int) -> Iterator[Row | Fault]:
    """A stray quotation mark costs only its own row: the lines that it swallowed are read again."""
    again: deque[Line] = deque()
    taken: list[Line] = []

    def feed() -> Iterator[str]:
        length = 0
        while line := again.popleft() if again else next(lines, None):
            taken.append(line)
            if (length := length + len(line.text)) > limit + 1:
                raise csv.Error(over_limit(limit))
            yield line.text

    while True:
        taken.clear()
        reader = csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            cells, cause = next(reader), None
        except StopIteration:
            return
        except csv.Error as error:
            again.extendleft(reversed(taken[1:]))
            del taken[1:]
            cells = taken[0].text.removesuffix("\n").split(delimiter)
            # Most programs that write tabs quote nothing, so there the mark is text.
            cause = None if delimiter == "\t" else f"badly quoted: {error}"
        if cause := next((line.flaw for line in taken if line.flaw), cause):
            yield fault_at(name, taken[0].number, cause)
        else:
            yield taken[0].number, cells
