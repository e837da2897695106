"""What rolesets and roles mean. PropBank's texts are loaded when the first one is asked for."""

import json
from functools import cache, lru_cache
from typing import NamedTuple

from ..glossary import MODIFIERS, qualify
from ..models.packed import TextTable, read_bundled
from .frames import PREDICATE, full_name

KIND = "roleset-definitions"


class Entry(NamedTuple):
    """Stored as a JSON list."""

    definition: str
    roles: dict[str, str]
    verbnet: list[str]


@cache
def _table() -> TextTable:
    return read_bundled(KIND, TextTable.from_state)


@lru_cache(maxsize=1024)
def define_roleset(roleset: str) -> Entry | None:
    text = _table().get(roleset)
    return None if text is None else Entry(*json.loads(text))


def describe_role(roleset: str, role: str) -> str | None:
    role = full_name(role)
    prefix, base = (role[:2], role[2:]) if role.startswith(("R-", "C-")) else ("", role)
    if base == PREDICATE:
        meaning: str | None = "predicate"
    elif base in MODIFIERS:
        meaning = MODIFIERS[base][0]
    else:
        entry = define_roleset(roleset)
        meaning = entry.roles.get(base) if entry else None
    return meaning and qualify(prefix, meaning)
