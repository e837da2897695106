"""The fields that come with a text: finding one, keeping some, and reading the date."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ...io.dates import iso_date
from ...io.messages import Fault, warn
from .records import Item, Reading, Record


def path_to(content: dict[str, Any], field: str) -> list[str]:
    """The keys that lead to a field, or none if it is absent.

    Dots lead into nested objects, unless they are part of a key. Any case will do.
    """
    if field in content:
        return [field]
    outer, dot, inner = field.partition(".")
    if dot and isinstance(content.get(outer), dict):
        rest = path_to(content[outer], inner)
        return rest and [outer, *rest]
    wanted = field.strip().casefold()
    return [key for key in content if key.strip().casefold() == wanted][:1]


def field_of(content: dict[str, Any], field: str) -> Any:
    """The value that `path_to` leads to, or None."""
    path = path_to(content, field)
    value: Any = content if path else None
    for key in path:
        value = value[key]
    return value


def without(content: dict[str, Any], path: list[str]) -> dict[str, Any]:
    """A copy that lacks the field at the end of the path."""
    if len(path) > 1:
        return content | {path[0]: without(content[path[0]], path[1:])}
    return {key: value for key, value in content.items() if [key] != path}


def with_dates(items: Iterable[Item], reading: Reading) -> Iterator[Item]:
    """Gives each record the date in its `date_field`. One that is no date makes a bad record."""
    if not (field := reading.date_field):
        yield from items
        return
    is_id = field.casefold() == (reading.id_field or "").casefold()
    for item in _expecting(items, [] if is_id else [field], "--date-field"):
        if isinstance(item, Record):
            try:
                value = item.id if is_id else field_of(item.fields, field)
                item = item._replace(date=iso_date(value, reading.date_order) or item.date)
            except ValueError as error:
                item = Fault(f"{item.place}: {error} (--date-field {field})")
        yield item


def keeping(items: Iterable[Item], names: Sequence[str]) -> Iterator[Item]:
    """Leaves each record just the named fields, so that no others are sent to the workers."""
    for item in _expecting(items, names, "--keep"):
        if isinstance(item, Record) and (names or item.fields):
            kept = {name: finite(field_of(item.fields, name)) for name in names}
            item = item._replace(fields=kept)
        yield item


def finite(value: Any) -> Any:
    """Python and pandas write NaN for a missing value, and that is not JSON."""
    if isinstance(value, float | list | dict):
        return json.loads(json.dumps(value), parse_constant=lambda _: None)
    return value


def _expecting(items: Iterable[Item], names: Sequence[str], option: str) -> Iterator[Item]:
    """Some records may lack a field. If all do, its name was probably mistyped."""
    unseen, example = list(names), None
    for item in items:
        if unseen and isinstance(item, Record):
            unseen = [name for name in unseen if not path_to(item.fields, name)]
            example = example or item.fields
        yield item
    for name in unseen if example is not None else ():
        fields = ", ".join(map(repr, example or ()))[:200] or "none"
        warn(f"No record has the field {name!r} ({option}). Their other fields: {fields}")
