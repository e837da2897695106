"""A Doc as the rows that are stored. Any process may make them."""

import json
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any, NamedTuple

from spacy.tokens import Doc, Span, Token

from ..display.sentences import argument_around
from ..doc.chains import get_chains
from ..doc.events import Event, get_events
from ..doc.frames import get_frames
from ..doc.senses import synset_of
from ..doc.span_groups import find_group
from ..formats.texts.records import Record
from ..formats.writers.writer import Writer, begins_text, one_line
from ..tasks.coreference.mentions import LIST, VALUES
from ..tasks.events.labels import AMOUNT, PARENT
from ..tasks.layers import SENSES_KEY
from .terms import name_key


class EventRow(NamedTuple):
    """The table's columns. Until it is stored, its ids count from 0 within its Doc."""

    id: int
    text_id: str
    sentence_id: int
    parent_id: int | None
    predicate: str
    verb: str
    roleset: str
    synset: str | None
    supersense: str | None
    status: str
    source: str | None
    date: str | None
    amount: float | None
    unit: str | None
    amount_text: str | None
    confidence: float | None
    start_char: int
    end_char: int


class ParticipantRow(NamedTuple):
    event_id: int
    role: str
    name: str
    type: str | None
    key: str | None
    synset: str | None
    preposition: str | None
    text: str
    start_char: int
    end_char: int
    phrase_start: int
    phrase_end: int


class TextKey(NamedTuple):
    """Travels as a record's id, so that every part of a long text has it."""

    id: str
    fields: str
    digest: str


class DocRows(NamedTuple):
    text: tuple[str, str | None, str, str] | None
    """None for a later part of a long text."""
    sentences: list[Any]
    events: list[Any]
    participants: list[Any]
    mentions: list[Any]


class RowWriter(Writer):
    def encode(self, docs: list[Doc], records: list[Record]) -> bytes:
        return json.dumps(list(map(doc_rows, docs, records))).encode()


def verb_of(roleset: str) -> str:
    return roleset.rpartition(".")[0] or roleset


def doc_rows(doc: Doc, record: Record) -> DocRows:
    key, reader = record.id, DocReader(doc, record.part.start_char if record.part else 0)
    sentences = [
        (number, key.id, *reader.bounds(one), record.page_at(one.start_char), one.text)
        for number, one in enumerate(reader.sentences)
    ]
    events, participants = reader.events(key.id)
    text = (key.id, record.date, key.fields, key.digest) if begins_text(record.part) else None
    return DocRows(text, sentences, events, participants, list(reader.mentions()))


class DocReader:
    def __init__(self, doc: Doc, offset: int = 0) -> None:
        self._doc, self._offset = doc, offset
        sentences = doc.sents if doc.has_annotation("SENT_START") else [doc[:]]
        self.sentences = [one for one in map(_trimmed, sentences) if len(one)]
        self._starts = [one.start for one in self.sentences]
        senses = find_group(doc, SENSES_KEY) or ()
        self._senses = {i: span for span in senses for i in range(span.start, span.end)}
        self._arguments = {frame.predicate.start: frame.arguments for frame in get_frames(doc)}

    def bounds(self, span: Span) -> tuple[int, int]:
        return self._offset + span.start_char, self._offset + span.end_char

    def _sentence_of(self, span: Span) -> int:
        return max(bisect_right(self._starts, span.start) - 1, 0)

    def events(self, text_id: str = "") -> tuple[list[EventRow], list[ParticipantRow]]:
        events = get_events(self._doc)
        numbers = {event.predicate.start: number for number, event in enumerate(events)}
        rows, participants = [], list[ParticipantRow]()
        for number, event in enumerate(events):
            word, parent, sum_ = event.predicate, event.part(PARENT), event.part(AMOUNT)
            sense, source, confidence = self._senses.get(word.start), event.source, event.confidence
            amount, unit = event.amount or (None, None)
            row = EventRow(
                number, text_id, self._sentence_of(word),
                numbers.get(parent.start) if parent else None,
                one_line(word.text), verb_of(event.roleset), event.roleset,
                synset_of(sense) if sense else None, sense.label_ if sense else None, event.status,
                source.name if source else None, event.date,
                None if amount is None else float(amount), unit,
                one_line(sum_.text) if sum_ else None, confidence and round(confidence, 4),
                *self.bounds(word),
            )  # fmt: skip
            rows.append(row)
            participants += self._participants(event, number)
        return rows, participants

    def _participants(self, event: Event, number: int) -> Iterator[ParticipantRow]:
        arguments = self._arguments.get(event.predicate.start, ())
        for role, own in event.participants.items():
            for one in own:
                span, kind = one.span, one.type
                phrase = argument_around(arguments, span)
                opener = phrase[0]
                has_marker = opener.tag_ in ("IN", "TO") and len(phrase) > 1
                # In "what they complain about", the preposition is nobody.
                if len(span) == 1 and role[3:].isdigit() and span[0].tag_ in ("IN", "TO"):
                    continue
                # Only a clause or an adverb has no type and many words, and its head is not needed.
                head = span.root if kind or len(span) < 5 else None
                is_name = (
                    kind not in VALUES
                    if kind and kind.isupper()
                    else head is not None and head.tag_[:3] == "NNP" and not one.name.islower()
                )
                sense = None if head is None else self._senses.get(_describing(head).i)
                yield ParticipantRow(
                    number, role, one.name, kind, (is_name and name_key(one.name)) or None,
                    synset_of(sense) if sense else None, opener.lower_ if has_marker else None,
                    one_line(span.text), *self.bounds(span), *self.bounds(phrase),
                )  # fmt: skip

    def mentions(self) -> Iterator[tuple[Any, ...]]:
        """A chain goes by where it begins. An entity that ends a mention lends it its type."""
        entities = {one.end: one for one in self._doc.ents}
        for chain in get_chains(self._doc):
            name, number = chain.name, self.bounds(chain[0])[0]
            for span in chain.mentions:
                if span.label_ != LIST:
                    entity = entities.get(span.end)
                    is_same = entity is not None and entity.start <= span.start + 1
                    label = entities.pop(span.end).label_ if is_same else None
                    yield self._sentence_of(span), name, label, number, *self.bounds(span)
        for span in entities.values():
            name = one_line(span.text)
            yield self._sentence_of(span), name, span.label_, None, *self.bounds(span)


def _trimmed(span: Span) -> Span:
    doc, start, end = span.doc, span.start, span.end
    while start < end and doc[start].is_space:
        start += 1
    while start < end and doc[end - 1].is_space:
        end -= 1
    return doc[start:end]


def _describing(head: Token) -> Token:
    """In "Brastow, a software firm", the word that says what kind of thing it is."""
    if head.tag_[:3] != "NNP":
        return head
    beside = (one for one in head.rights if one.dep_ == "appos" and one.tag_ in ("NN", "NNS"))
    return next(beside, head)
