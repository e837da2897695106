"""The records in a table's rows, whether it is CSV or a sheet."""

from collections.abc import Iterable, Iterator

from ...errors import CorpusError
from ...io.csv_rows import Row
from ...io.messages import Fault, over_limit
from .records import Item, Reading, Record


def has_text(reading: Reading, header: list[str]) -> bool:
    return _column(header, reading.text_field) is not None


def no_text_column(reading: Reading) -> str:
    return f"no column is headed {reading.text_field!r} (--text-field)"


def table_records(
    name: str, top: Row, rows: Iterable[Row | Fault], reading: Reading, unit: str = "line"
) -> Iterator[Item]:
    """top: the header, which has the text's column. unit: what the rows' numbers count."""
    number, header = top
    text_column = _column(header, reading.text_field) or 0
    id_column = _column(header, reading.id_field or "id")
    if reading.id_field and id_column is None:
        raise CorpusError(
            f"{name}, {unit} {number}: no column is headed {reading.id_field!r} (--id-field). "
            f"The row has: {', '.join(map(repr, header))[:200]}"
        )
    others: dict[str, int] = {}
    for column, heading in enumerate(map(_one_line, header)):
        if heading and column not in (text_column, id_column):
            others.setdefault(heading, column)

    def record(number: int, cells: list[str]) -> Item:
        place = f"{name}, {unit} {number}"
        if len(cells) <= max(text_column, id_column or 0):
            return Fault(f"{place}: expected {len(header)} columns, found {len(cells)}")
        id = "" if id_column is None else cells[id_column].strip()
        if reading.id_field and not id:
            return Fault(f"{place}: no value for {reading.id_field!r} (--id-field)")
        if len(cells[text_column]) > reading.max_length:
            return Fault(f"{place}: {over_limit(reading.max_length)}")
        fields = {key: cells[i].strip() if i < len(cells) else "" for key, i in others.items()}
        return Record(place, id or f"{name}:{number}", cells[text_column], fields=fields)

    for row in rows:
        yield row if isinstance(row, Fault) else record(*row)


def _one_line(heading: str) -> str:
    return " ".join(heading.split())


def _column(header: list[str], field: str) -> int | None:
    if field in header:
        return header.index(field)
    wanted = _one_line(field).casefold()
    return next((i for i, cell in enumerate(header) if _one_line(cell).casefold() == wanted), None)
