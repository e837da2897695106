"""Chosen events as a table: a row for each, or counts by participant."""

import json
import sqlite3
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..formats.writers.event_rows import EVENT_COLUMNS, NUMBERED, role_cells
from ..formats.writers.parquet import NUMBER_COLUMNS
from ..formats.writers.writer import one_line
from ..tasks.roles.definitions import define_roleset
from ..tasks.roles.frames import CORE_ROLES
from .filters import EventFilter
from .reading import StoredEvent
from .verbs import role_names, roles_of

COLUMNS = ("id", "sentence", *EVENT_COLUMNS, "start_char", "end_char", "page", "text_date")
COUNT_COLUMNS = {"participant": str, "type": str, "role": str, "verb": str, "count": int}
JSON_TYPES = {"integer": int, "real": float, "true": bool, "false": bool}


class EventTable(NamedTuple):
    columns: dict[str, type]
    rows: Iterator[dict[str, Any]]


def event_table(db: sqlite3.Connection, chosen: EventFilter) -> EventTable:
    names = _column_names(chosen.roleset)
    columns = {name: NUMBER_COLUMNS.get(column, str) for column, name in names.items()}
    types = _field_types(db)
    fields = {f"fields.{name}" if name in columns else name: name for name in types}

    def rows() -> Iterator[dict[str, Any]]:
        for event, _ in chosen.select(db):
            cells, own = _cells(event), json.loads(event.fields)
            row = {name: cells.get(column) for column, name in names.items()}
            yield row | {column: own.get(name) for column, name in fields.items()}

    return EventTable(columns | {column: types[name] for column, name in fields.items()}, rows())


def _column_names(roleset: str | None) -> dict[str, str]:
    names = dict(zip(COLUMNS, COLUMNS, strict=True))
    roles = roles_of(roleset) if roleset else {}
    for role in NUMBERED if roles else ():
        name = next(iter(role_names(roles.get(role, ""))), role)
        name += f" ({role})" * (name != role and name in names.values())
        for part in ("", "_type", "_text"):
            if role in roles:
                names[role + part] = name + part
            else:
                del names[role + part]
    return names


def _field_types(db: sqlite3.Connection) -> dict[str, type]:
    found: dict[str, set[type]] = {}
    for name, kind in db.execute("SELECT DISTINCT key, type FROM texts, json_each(fields)"):
        found.setdefault(name, set()).update([JSON_TYPES.get(kind, str)] * (kind != "null"))
    return {
        name: float if own == {int, float} else own.pop() if len(own) == 1 else str
        for name, own in found.items()
    }


def _cells(event: StoredEvent) -> dict[str, Any]:
    row, entry = event.row, define_roleset(event.row.roleset)
    roles: dict[str, list[tuple[str, str | None, str]]] = {}
    for one in event.participants:
        roles.setdefault(one.role, []).append((one.name, one.type, one.text))
    parent = None if event.parent_start is None else f"{row.text_id}#{event.parent_start}"
    cells = {
        "id": row.text_id, "sentence": one_line(event.sentence),
        "event_id": f"{row.text_id}#{row.start_char}", "parent_id": parent,
        "definition": entry and entry.definition, "page": event.page, "text_date": event.text_date,
        "amount": int(row.amount) if row.amount and row.amount.is_integer() else row.amount,
    }  # fmt: skip
    return row._asdict() | cells | role_cells(roles)


def count_table(db: sqlite3.Connection, chosen: EventFilter) -> EventTable:
    """The commonest participant first, and its commonest verb."""
    counts, totals = Counter[tuple[str, str, str]](), Counter[str]()
    types: dict[str, Counter[str | None]] = {}
    for event, participants in chosen.select(db):
        own = {
            (one.name, one.role): one.type
            for one in participants
            if chosen.role or one.role in CORE_ROLES
        }
        for (name, role), type in own.items():
            counts[name, role, event.row.verb] += 1
            totals[name] += 1
            types.setdefault(name, Counter())[type] += 1
    order = sorted(counts, key=lambda key: (-totals[key[0]], key[0], -counts[key], key))
    rows = ((key[0], types[key[0]].most_common(1)[0][0], *key[1:], counts[key]) for key in order)
    return EventTable(COUNT_COLUMNS, (dict(zip(COUNT_COLUMNS, row, strict=True)) for row in rows))
