"""Adds and removes a text's rows. The caller holds the transaction."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from .names import count_names
from .rows import DocRows
from .terms import terms_of

SENTENCES_OF_TEXT = "SELECT id FROM sentences WHERE text_id = ?"
EVENTS_OF_TEXT = f"SELECT id FROM events WHERE sentence_id IN ({SENTENCES_OF_TEXT})"


def add_rows(db: sqlite3.Connection, docs: Iterable[DocRows]) -> None:
    """A text that is there already is replaced."""
    terms, names = set[tuple[str, str, int]](), Counter[tuple[str, str, str]]()
    for rows in docs:
        if rows.text:
            remove_text(db, rows.text[0])
            _insert(db, "texts", [rows.text])
        sentence, event = (
            db.execute(f"SELECT coalesce(max(id), 0) + 1 FROM {table}").fetchone()[0]
            for table in ("sentences", "events")
        )
        events = [
            (event + id, text, sentence + within, None if above is None else event + above, *rest)
            for id, text, within, above, *rest in rows.events
        ]
        _insert(db, "sentences", [(sentence + id, *rest) for id, *rest in rows.sentences])
        _insert(db, "mentions", [(sentence + id, *rest) for id, *rest in rows.mentions])
        _insert(db, "events", events)
        _insert(db, "participants", [(event + id, *rest) for id, *rest in rows.participants])
        for id, _, name, type, key, _, _, text, *_ in rows.participants:
            terms.update((term, events[id][5], event + id) for term in terms_of(name, key, text))
            if key:
                names[name, type or "", key] += 1
    # In order, each of the index's pages is visited once.
    db.executemany("INSERT OR IGNORE INTO terms VALUES (?, ?, ?)", sorted(terms))
    count_names(db, names)


def _insert(db: sqlite3.Connection, table: str, rows: Sequence[Sequence[Any]]) -> None:
    if rows:
        db.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)


def remove_text(db: sqlite3.Connection, id: str) -> bool:
    """Whether it was there."""
    if not db.execute("DELETE FROM texts WHERE id = ?", (id,)).rowcount:
        return False
    names = Counter[tuple[str, str, str]]()
    for name, type, key, text, verb, event in db.execute(
        "SELECT name, type, key, text, verb, id FROM events JOIN participants ON event_id = id "
        f"WHERE sentence_id IN ({SENTENCES_OF_TEXT})",
        (id,),
    ):
        db.executemany(
            "DELETE FROM terms WHERE term = ? AND verb = ? AND event_id = ?",
            [(term, verb, event) for term in terms_of(name, key, text)],
        )
        if key:
            names[name, type or "", key] -= 1
    count_names(db, names)
    db.execute(f"DELETE FROM participants WHERE event_id IN ({EVENTS_OF_TEXT})", (id,))
    for table in ("events", "mentions"):
        db.execute(f"DELETE FROM {table} WHERE sentence_id IN ({SENTENCES_OF_TEXT})", (id,))
    db.execute("DELETE FROM sentences WHERE text_id = ?", (id,))
    return True
