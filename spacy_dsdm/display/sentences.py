"""A Doc's chunks, senses and frames, a sentence at a time."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from spacy.tokens import Doc, Span, Token

from ..doc.chunks import chunks_of
from ..doc.events import Event, get_events
from ..doc.frames import Frame, get_frames
from ..doc.senses import synset_of
from ..doc.span_groups import find_group
from ..tasks.layers import MENTIONS_KEY, SENSES_KEY

CONTROL_CHARACTERS = re.compile("[\x00-\x1f\x7f-\x9f]")
T = TypeVar("T")


@dataclass
class SentenceView:
    words: list[Token]
    """Without white space."""
    chunks: list[Span] | None
    """None if the Doc was not chunked."""
    senses: list[Span]
    frames: list[Frame]
    entities: list[Span]
    events: list[Event]
    mentions: list[Span]


def printable(text: str) -> str:
    """A terminal would obey control characters."""
    return CONTROL_CHARACTERS.sub("\ufffd", text)


def sense_name(sense: Span) -> str:
    """A WordNet sense reads best as its synset."""
    return synset_of(sense) or sense.kb_id_


def sentence_words(doc: Doc) -> list[list[Token]]:
    sentences = doc.sents if doc.has_annotation("SENT_START") else [doc[:]]
    return list(filter(None, ([t for t in sentence if not t.is_space] for sentence in sentences)))


def by_sentence(doc: Doc) -> list[SentenceView]:
    sentences = sentence_words(doc)
    numbers = {token.i: number for number, words in enumerate(sentences) for token in words}

    def deal(items: Iterable[T] | None, span_of: Callable[[T], Span]) -> dict[int | None, list[T]]:
        hands = defaultdict(list)
        for item in items or ():
            hands[numbers.get(span_of(item).start)].append(item)
        return hands

    group = chunks_of(doc)
    # A chunker that writes entities has shown them already.
    shown = {(span.start, span.end, span.label) for span in group or ()} if doc.ents else ()
    named = [one for one in doc.ents if (one.start, one.end, one.label) not in shown]
    chunks, senses, entities = (
        deal(spans, lambda span: span) for spans in (group, find_group(doc, SENSES_KEY), named)
    )
    frames = deal(get_frames(doc), lambda frame: frame.predicate)
    events = deal(get_events(doc), lambda event: event.predicate)
    mentions = deal(find_group(doc, MENTIONS_KEY), lambda span: span)
    return [
        SentenceView(
            words,
            None if group is None else chunks[number],
            senses[number],
            frames[number],
            entities[number],
            events[number],
            mentions[number],
        )
        for number, words in enumerate(sentences)
    ]


def argument_around(arguments: Iterable[Span], participant: Span) -> Span:
    """With its preposition, its clauses and the rest of its list."""
    return next((one for one in arguments if one.start <= participant.start < one.end), participant)
