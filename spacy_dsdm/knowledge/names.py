"""Which names, in different texts, are one; and which of them a user's words mean."""

import csv
import sqlite3
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..errors import CorpusError, DsdmError
from ..io.decoding import TextFile
from ..lang.en.pronouns import TITLE_GENDERS
from .database import IN_LIST, listed, storable
from .terms import name_key, plain_words

PLACES = ("GPE", "LOC", "FAC")
SPELLED_OUT = {"incorporated": "inc", "corporation": "corp", "company": "co", "limited": "ltd"}
# How well a part of a name stands for the whole.
PART_OF_NAME = 0.8


def count_names(db: sqlite3.Connection, changes: Counter[tuple[str, str, str]]) -> None:
    """changes: by name, type and key, the participants gained or lost."""
    keys = set()
    for (name, type, key), change in changes.items():
        if not db.execute(
            "UPDATE names SET count = count + ? WHERE name = ? AND type = ?", (change, name, type)
        ).rowcount:
            row = name, type, key, key.rpartition(" ")[2], name, change
            db.execute("INSERT INTO names VALUES (?, ?, ?, ?, ?, ?)", row)
            keys.add(key)
        elif change < 0:
            db.execute("DELETE FROM names WHERE key = ? AND count <= 0", (key,))
            keys.add(key)
    _join(db, keys)


def _form(name: str) -> tuple[str, ...]:
    words = plain_words(name)
    return tuple(SPELLED_OUT.get(word, word) for word in words[words[:1] == ["the"] :])


def _join(db: sqlite3.Connection, keys: Iterable[str]) -> None:
    for key in keys:
        own = db.execute("SELECT name, type FROM names WHERE key = ?", (key,)).fetchall()
        alias = db.execute("SELECT name FROM aliases WHERE key = ?", (key,)).fetchone()
        db.executemany(
            "UPDATE names SET joined = ? WHERE name = ? AND type = ?",
            [(alias[0] if alias else _fullest(name, type, own), name, type) for name, type in own],
        )


def _fullest(name: str, type: str, others: list[tuple[str, str]]) -> str:
    """A name joins a longer one only if it has no rival: Acme Inc and Acme Ltd may be two firms."""
    forms, form = {other: _form(other) for other, _ in others}, _form(name)
    # A person or a place is not the firm that is named after it.
    can_grow = type != "PERSON" and type not in PLACES
    longer = {own for own in forms.values() if can_grow and _is_within(form, own)} | {form}
    best = max(longer, key=len)
    if not all(_is_within(own, best) for own in longer):
        best = form
    spellings = (other for other, own in forms.items() if own == best)
    return max(spellings, key=lambda other: (not other.isupper(), len(other), other))


def _is_within(short: tuple[str, ...], long: tuple[str, ...]) -> bool:
    words = iter(long)
    return all(word in words for word in short)


def add_aliases(db: sqlite3.Connection, aliases: Mapping[str, str]) -> None:
    for alias, name in aliases.items():
        if not all(isinstance(one, str) and name_key(one) for one in (alias, name)):
            raise DsdmError(f"An alias and its name must be words; received {alias!r}: {name!r}.")
        name = storable(name)
        known = db.execute("SELECT name FROM aliases WHERE key = ?", (name_key(name),)).fetchone()
        name = known[0] if known and name_key(known[0]) != name_key(alias) else name
        # Whatever went by the alias now goes by its name too.
        followers = db.execute("SELECT key FROM aliases WHERE name = ?", (storable(alias),))
        keys = {name_key(alias), name_key(name), *(key for (key,) in followers)}
        db.executemany("INSERT OR REPLACE INTO aliases VALUES (?, ?)", [(k, name) for k in keys])
        _join(db, keys)


def read_aliases(path: Path) -> dict[str, str]:
    """Each line of the CSV file has a name, and then its aliases."""
    aliases = {}
    lines = csv.reader(TextFile.decode(str(path), path.read_bytes(), None).text.splitlines())
    try:
        for row in lines:
            if cells := [cell.strip() for cell in row if cell.strip()]:
                if len(cells) < 2 or not all(map(name_key, cells)):
                    raise csv.Error("expected a name and its aliases, as in: IBM,Big Blue")
                aliases.update(dict.fromkeys(cells[1:], cells[0]))
    except csv.Error as error:
        raise CorpusError(f"{path}, line {lines.line_num}: {error}") from None
    return aliases


def keys_meant(db: sqlite3.Connection, name: str, in_part: bool = True) -> dict[str, float]:
    """The keys of the names that these words may mean, and how surely."""
    key, keys = name_key(name), {}
    if in_part:
        last = key.rpartition(" ")[2]
        # "!" follows the space, so the range holds every key that goes on from this one.
        near = db.execute(
            "SELECT key, type FROM names WHERE last_word = ? OR (key > ? AND key < ?)",
            (last, f"{key} ", f"{key}!"),
        ).fetchall()
        for other, type in near:
            # York is not New York, nor is Canada the Bank of Canada.
            begins = other.startswith(f"{key} ") and type not in PLACES
            if begins or (other.endswith(f" {key}") and type in ("PERSON", "")):
                keys[other] = PART_OF_NAME
        # A bare surname, if nobody else has it.
        if {other for other, _ in near if other.endswith(f" {last}")} <= {key} and any(
            other == last and type == "PERSON" for other, type in near
        ):
            keys[last] = PART_OF_NAME
    same = db.execute(
        "SELECT key FROM aliases WHERE name IN (SELECT name FROM aliases WHERE key = ?)", (key,)
    )
    return keys | dict.fromkeys([key, *(other for (other,) in same)], 1.0)


def are_at_odds(asked: str, stored: str) -> bool:
    """Whether names with one key differ in their titles or legal forms: Mr Bell and Mrs Bell."""
    one, other = _form(asked), _form(stored)
    genders = {TITLE_GENDERS.get(form[0]) for form in (one, other) if form} - {None}
    one, other = (tuple(w for w in form if w not in TITLE_GENDERS) for form in (one, other))
    return len(genders) > 1 or not (_is_within(one, other) or _is_within(other, one))


def count_of(db: sqlite3.Connection, keys: Iterable[str]) -> int:
    query = f"SELECT total(count) FROM names WHERE key {IN_LIST}"
    return int(db.execute(query, (listed(keys),)).fetchone()[0])
