"""JSON Lines: an object a line."""

import json
from collections.abc import Iterator
from typing import Any

from ...io.charsets import SURROGATE
from ...io.json_values import read_json
from ...io.messages import Fault
from .fields import field_of, path_to, without
from .records import Input, Item, LineIds, Reading, Record, TextReader


def read_jsonl(input: Input) -> Iterator[Item]:
    ids = LineIds(input.name)
    for found in read_json(
        input.name, input.pieces(), input.reading.max_length, expects_lines=True
    ):
        yield found if isinstance(found, Fault) else record_from(input, *found, ids.next(found[0]))


def record_from(input: Input, line: int, value: Any, usual_id: str, unit: str = "line") -> Item:
    """unit: what `line` counts."""
    place = f"{input.name}, {unit} {line}"
    try:
        text, id = _text_and_id(value, input.reading)
    except (ValueError, RecursionError) as error:
        which = usual_id.removeprefix(f"{input.name}:{line}").replace("#", ", record ")
        return Fault(f"{place}{which}: {error}")
    fields = without(value, path_to(value, input.reading.text_field))
    fields = without(fields, path_to(fields, input.reading.id_field or "id"))
    return Record(place, usual_id if id is None else id, text, fields=fields)


def _text_and_id(content: Any, reading: Reading) -> tuple[str, Any]:
    if not isinstance(content, dict):
        raise ValueError(f"expected a JSON object, found {json.dumps(content):.40}")
    text, id = field_of(content, reading.text_field), field_of(content, reading.id_field or "id")
    for field, value, option in ((reading.text_field, text, "text"), (reading.id_field, id, "id")):
        if field and value is None:
            fields = ", ".join(map(repr, content))[:200] or "none"
            raise ValueError(f"no value for {field!r} (--{option}-field). Its fields: {fields}")
    if not isinstance(text, str):
        raise ValueError(f"{reading.text_field!r} must be a string, found {text!r:.40}")
    if half := SURROGATE.search(text):
        raise ValueError(f"the text holds {half[0]!a}, which is half of a character")
    if not isinstance(id, str | int | None):
        # NaN and Infinity would make the output invalid JSON.
        json.dumps(id, allow_nan=False)
    return text, id


READER = TextReader(read_jsonl, (".jsonl", ".ndjson", ".jl"))
