"""JSON Lines: an object a line."""

import json
from collections.abc import Iterator
from typing import Any

from ..lines import SURROGATE, Line
from .records import Item, Reading, fault_at, record_at


def read_jsonl(name: str, lines: Iterator[Line], reading: Reading) -> Iterator[Item]:
    for number, line, flaw in lines:
        if flaw:
            yield fault_at(name, number, flaw)
        elif line.strip():
            try:
                yield record_at(name, number, *_text_and_id(line, reading))
            except ValueError as error:
                yield fault_at(name, number, str(error))
            except RecursionError:
                yield fault_at(name, number, "its JSON is nested too deeply")


def _text_and_id(line: str, reading: Reading) -> tuple[str, Any]:
    try:
        content = json.loads(line.rstrip(), strict=False)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        raise ValueError(f"not valid JSON: {cause} at column {error.colno}") from None
    if not isinstance(content, dict):
        raise ValueError(f"expected a JSON object, found {line.strip()[:40]!r}")
    text, id = _field(content, reading.text_field), _field(content, reading.id_field or "id")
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


def _field(content: dict[str, Any], field: str) -> Any:
    """Dots lead into nested objects, unless they are part of a key."""
    if field in content:
        return content[field]
    outer, _, inner = field.partition(".")
    return _field(content[outer], inner) if isinstance(content.get(outer), dict) else None
