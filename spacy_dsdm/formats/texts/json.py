"""JSON: an array of records, JSON Lines, or an object that holds the records."""

from collections.abc import Iterator
from typing import Any

from ...io.json_values import looks_like_json, read_json
from ...io.messages import Fault
from .fields import field_of
from .jsonl import record_from
from .records import Input, Item, LineIds, TextReader


def read_json_records(input: Input) -> Iterator[Item]:
    ids = LineIds(input.name)
    for found in read_json(input.name, input.pieces(), input.reading.max_length):
        if isinstance(found, Fault):
            yield found
            continue
        line, value = found
        for record in _records_in(value, input.reading.text_field):
            yield record_from(input, line, record, ids.next(line))


def _records_in(value: Any, field: str) -> list[Any]:
    if isinstance(value, str):
        return [{field: value}]
    if not isinstance(value, dict):
        return [value]
    texts = field_of(value, field)
    if texts is None:
        # An API's answer: {"total": 2, "posts": [...]}.
        lists = [inner for inner in value.values() if _holds_records(inner, field)]
        return lists[0] if len(lists) == 1 else [value]
    if texts and isinstance(texts, dict) and all(key.isdigit() for key in texts):
        # A column under each key, as pandas writes by default.
        columns = {name: cells for name, cells in value.items() if isinstance(cells, dict)}
        return [{name: cells.get(row) for name, cells in columns.items()} for row in texts]
    return [value]


def _holds_records(value: Any, field: str) -> bool:
    items = value if isinstance(value, list) else []
    return any(isinstance(item, dict) and field_of(item, field) is not None for item in items)


READER = TextReader(read_json_records, (".json",), lambda head, _: looks_like_json(head))
