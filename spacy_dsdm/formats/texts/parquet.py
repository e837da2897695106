"""The rows of a Parquet file, each read as a JSON object is."""

import math
import re
from collections.abc import Iterator
from datetime import date, time
from typing import IO, Any

from ...errors import CorpusError
from ...io.documents import damaged, encrypted, require_extra
from ...io.limits import MAX_FILE_BYTES
from ...io.messages import Fault, over_limit, too_large
from .fields import path_to
from .jsonl import record_from
from .records import Input, Item, Record, TextReader
from .tables import no_text_column

ENCRYPTED = b"PARE"
# What follows the mark is binary, unlike the rest of "PARENTS".
SIGNATURE = re.compile(rb"PAR[1E].{0,40}[\x00\x15]", re.DOTALL)
BATCH_ROWS, BUFFER_BYTES = 128, 1 << 16


def read_parquet(input: Input) -> Iterator[Item]:
    name, reading = input.name, input.reading
    require_extra(name, "pyarrow")
    if input.source.head.startswith(ENCRYPTED):
        raise encrypted(name)
    with input.seekable() as file:
        for number, row in enumerate(_rows(name, file), 1):
            # Every row has the same columns, so one complaint will do.
            field = reading.text_field
            if not (path_to(row, field) or path_to(row, field.partition(".")[0])):
                columns = ", ".join(map(repr, row))[:200]
                raise CorpusError(f"{name}: {no_text_column(reading)}. It has: {columns}")
            item = record_from(input, number, row, f"{name}:{number}", "row")
            if isinstance(item, Record) and len(item.text) > reading.max_length:
                item = Fault(f"{item.place}: {over_limit(reading.max_length)}")
            yield item


def _rows(name: str, file: IO[bytes]) -> Iterator[dict[str, Any]]:
    import pyarrow
    from pyarrow.parquet import ParquetFile

    try:
        # With no threads of its own, the process can still fork.
        table = ParquetFile(file, buffer_size=BUFFER_BYTES, pre_buffer=False)
        for group in range(table.num_row_groups):
            if table.metadata.row_group(group).total_byte_size > MAX_FILE_BYTES:
                raise too_large(f"{name}, row group {group + 1}", MAX_FILE_BYTES)
            for batch in table.iter_batches(BATCH_ROWS, [group], use_threads=False):
                batch.validate(full=True)
                yield from map(_as_json, batch.to_pylist())
    except CorpusError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError, LookupError) as error:
        raise encrypted(name) if "crypt" in str(error) else damaged(name, error) from None


def _as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _as_json(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_as_json, value))
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, bytes):
        # Older writers do not mark their strings. Other bytes are pictures and the like.
        try:
            return value.decode()
        except UnicodeDecodeError:
            return None
    if isinstance(value, date | time):
        return value.isoformat()
    return value if isinstance(value, str | int | None) else str(value)


READER = TextReader(
    read_parquet,
    (".parquet", ".pq"),
    recognises_bytes=lambda contents: bool(SIGNATURE.match(contents.head)),
)
