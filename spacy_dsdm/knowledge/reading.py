"""Reads stored events, each with its sentence and its participants."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from .database import IN_LIST, listed
from .rows import EventRow, ParticipantRow

BATCH = 500
# SQLite keeps the order of a cross join, so each look-up goes by an index.
EVENTS = f"""
SELECT e.*, s.text, s.start_char, s.page, t.date, t.fields, parent.start_char
FROM events e CROSS JOIN sentences s ON s.id = e.sentence_id
CROSS JOIN texts t ON t.id = e.text_id LEFT JOIN events parent ON parent.id = e.parent_id
WHERE e.id {IN_LIST} ORDER BY e.id
"""
PARTICIPANTS = f"""
SELECT p.*, coalesce(n.joined, p.name) FROM participants p
LEFT JOIN names n ON p.key IS NOT NULL AND n.name = p.name AND n.type = coalesce(p.type, '')
WHERE p.event_id {IN_LIST} ORDER BY p.event_id, p.rowid
"""


class StoredEvent(NamedTuple):
    row: EventRow
    participants: list[ParticipantRow]
    """Under their joined names."""
    sentence: str
    sentence_start: int
    page: int | None
    text_date: str | None
    fields: str
    parent_start: int | None

    def words(self, start: int, end: int) -> str:
        return self.sentence[
            max(start - self.sentence_start, 0) : max(end - self.sentence_start, 0)
        ]

    def phrase(self, participant: ParticipantRow) -> str:
        """The whole argument that it is in."""
        return self.words(participant.phrase_start, participant.phrase_end)


def read_events(db: sqlite3.Connection, ids: Iterable[int]) -> Iterator[StoredEvent]:
    ids, n_own = iter(ids), len(EventRow._fields)
    while batch := list(islice(ids, BATCH)):
        participants, wanted = defaultdict(list), (listed(batch),)
        for event, role, _, *rest, joined in db.execute(PARTICIPANTS, wanted):
            participants[event].append(ParticipantRow(event, role, joined, *rest))
        for row in db.execute(EVENTS, wanted).fetchall():
            yield StoredEvent(EventRow._make(row[:n_own]), participants[row[0]], *row[n_own:])
