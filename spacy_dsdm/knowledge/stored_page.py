"""Stored events on the page that `annotate` writes too."""

import sqlite3
from collections.abc import Iterator
from itertools import groupby

from ..display.page import Glossary, PageEvent, PageSentence, heading, page_end, page_start
from .filters import EventFilter
from .reading import StoredEvent

MENTIONS = """
SELECT start_char, end_char, type, chain,
    coalesce((SELECT joined FROM names n WHERE n.name = m.name ORDER BY count DESC), name)
FROM mentions m WHERE sentence_id = ?
"""


def as_page(db: sqlite3.Connection, chosen: EventFilter) -> Iterator[str]:
    """With a filter, it has only the sentences of the events that pass."""
    glossary, last_text = Glossary(), None
    yield page_start()
    for id, text_id, start, text, events in _sentences(db, chosen):
        if text_id != last_text:
            yield heading(last_text := text_id)
        mentions = db.execute(MENTIONS, (id,)).fetchall()
        sentence = PageSentence(
            text,
            start,
            list(map(_event, events)),
            entities=[(first, end, type) for first, end, type, _, _ in mentions if type],
            mentions=[
                (a, b, name or "", chain) for a, b, _, chain, name in mentions if chain is not None
            ],
            senses=[
                (e.row.start_char, e.row.end_char, e.row.synset) for e in events if e.row.synset
            ],
        )
        yield sentence.as_html(glossary)
    yield page_end(glossary)


def _sentences(
    db: sqlite3.Connection, chosen: EventFilter
) -> Iterator[tuple[int, str, int, str, list[StoredEvent]]]:
    groups = groupby((event for event, _ in chosen.select(db)), lambda one: one.row.sentence_id)
    own = ((id, list(events)) for id, events in groups)
    if not chosen.chooses_all:
        for id, events in own:
            yield id, events[0].row.text_id, events[0].sentence_start, events[0].sentence, events
        return
    # Sentences and events are both numbered in the order of storing.
    ahead = next(own, None)
    for id, *rest in db.execute("SELECT id, text_id, start_char, text FROM sentences ORDER BY id"):
        events = []
        if ahead and ahead[0] == id:
            events, ahead = ahead[1], next(own, None)
        yield id, rest[0], rest[1], rest[2], events


def _event(event: StoredEvent) -> PageEvent:
    row = event.row
    roles = [(one.phrase_start, one.phrase_end, one.role, one.name) for one in event.participants]
    return PageEvent(
        row.start_char, row.end_char, row.roleset, roles, row.status, row.source, row.date,
        row.amount_text, row.confidence,
    )  # fmt: skip
