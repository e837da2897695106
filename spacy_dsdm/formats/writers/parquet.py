"""Rows as Parquet: a folder with a file for each shard, all with the same columns."""

import io
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import IO, Any

from spacy.tokens import Doc

from ...io.documents import require_extra
from ..texts.records import Record
from .csv import CsvWriter
from .writer import id_text

NUMBER_COLUMNS: dict[str, type] = {
    "amount": float, "confidence": float, "start_char": int, "end_char": int, "page": int,
}  # fmt: skip
GROUP_ROWS = 20_000


def require_pyarrow(name: str) -> None:
    require_extra(name, "pyarrow")


def write_parquet(
    file: IO[bytes], columns: Mapping[str, type], rows: Iterable[Mapping[str, Any]]
) -> None:
    """columns: each is str, int, float or bool. In a str column, other values become JSON."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    types = {str: pa.string(), int: pa.int64(), float: pa.float64(), bool: pa.bool_()}
    schema, rows = pa.schema({name: types[kind] for name, kind in columns.items()}), iter(rows)
    with pq.ParquetWriter(file, schema) as writer:
        while group := list(islice(rows, GROUP_ROWS)):
            cells = {
                name: [_cell(row[name], own) for row in group] for name, own in columns.items()
            }
            writer.write_table(pa.table(cells, schema))


def _cell(value: Any, kind: type) -> Any:
    if value is None:
        return None
    return id_text(value).encode("utf-8", "backslashreplace") if kind is str else kind(value)


@dataclass(frozen=True)
class ParquetWriter(CsvWriter):
    endings = ()  # type: ignore[assignment]
    is_binary = is_folder = True
    shard_ending = ".parquet"

    def __post_init__(self) -> None:
        require_pyarrow("Parquet")

    def encode(self, docs: list[Doc], records: list[Record]) -> bytes:
        table = self._table
        # A kept field is text, as its values' types may differ from shard to shard.
        own = table.columns[: len(table.columns) - len(self.keep)]
        columns = dict.fromkeys(table.columns, str) | {n: NUMBER_COLUMNS.get(n, str) for n in own}
        file = io.BytesIO()
        pairs = zip(docs, records, strict=True)
        write_parquet(file, columns, (row for pair in pairs for row in table.rows(*pair)))
        return file.getvalue()


WRITER = ParquetWriter
