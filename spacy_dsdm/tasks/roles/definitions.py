"""What rolesets and roles mean. PropBank's texts are loaded when the first one is asked for."""

import json
from functools import lru_cache
from typing import NamedTuple

from ...glossary import MODIFIERS, qualify
from ...lang import ENGLISH
from ...models.bundled import once, read_bundled
from ...models.packed import TextTable
from .frames import PREDICATE, full_name

KIND = "roleset-definitions"


class RolesetDefinition(NamedTuple):
    """Stored as a JSON list."""

    definition: str
    roles: dict[str, str]
    verbnet: list[str]


@once
def _table() -> TextTable:
    return read_bundled(ENGLISH, KIND, TextTable.from_state)


@lru_cache(maxsize=1024)
def define_roleset(roleset: str) -> RolesetDefinition | None:
    text = _table().get(roleset)
    return None if text is None else RolesetDefinition(*json.loads(text))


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
