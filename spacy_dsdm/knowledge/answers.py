"""What the matching events say in a question's gap, with the evidence."""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from spacy.lang.en.lex_attrs import like_num

from ..formats.writers.writer import one_line
from ..tasks.coreference.mentions import VALUES
from ..tasks.events.labels import NEGATED
from . import questions
from .kinds import fit
from .matching import NO_NAMES, Match, find_matches, stored_role
from .names import PLACES
from .questions import Query, is_copula
from .rows import ParticipantRow
from .verbs import roles_of

ROLES_FOR = {
    questions.WHEN: ("ARGM-TMP",),
    questions.HOW_LONG: ("ARGM-TMP",),
    questions.WHERE: ("ARGM-LOC", "ARGM-DIR", "ARGM-GOL"),
    questions.WHY: ("ARGM-CAU", "ARGM-PRP", "ARGM-PNC"),
    questions.HOW: ("ARGM-MNR",),
    questions.HOW_MUCH: ("ARGM-EXT",),
}
# A numbered role answers too, if PropBank describes it so.
DESCRIBED_AS = {
    questions.WHERE: re.compile(r"\b(location|place|destination|where)\b"),
    questions.WHY: re.compile(r"\b(reason|cause|purpose|crime|grounds)\b"),
    questions.HOW: re.compile(r"\b(instrument|manner|means)\b"),
    questions.HOW_MUCH: re.compile(r"\b(price|amount|extent|ext|cost)\b"),
}
LESS_LIKELY = 0.9


@dataclass(frozen=True)
class Citation:
    id: str
    """The text's."""
    sentence: str
    marked: str
    """The sentence, with the answer's words in [brackets] and the verb between *stars*."""
    status: str
    source: str | None
    date: str | None
    """The event's."""
    text_date: str | None
    page: int | None
    start_char: int
    end_char: int
    """Of the answer's words, in the text."""
    event_id: int
    """Its row in the table `events`."""


@dataclass(frozen=True)
class Answer:
    text: str
    score: float
    """From 0 to 1: how closely its best evidence matches. It is not a probability."""
    evidence: list[Citation] = field(repr=False)
    """Best first."""

    def to_dict(self) -> dict[str, Any]:
        """The same, as plain data."""
        return asdict(self)


class Answers(list[Answer]):
    """A list, best first, whose `reading` says how the question was understood."""

    def __init__(self, answers: Iterable[Answer] = (), reading: str = "") -> None:
        super().__init__(answers)
        self.reading = reading


# An answer's text, where its words are, and how well it suits the question.
Filler = tuple[str, tuple[int, int], float]


def answer(db: sqlite3.Connection, question: Query) -> Answers:
    for guess in (False, True):
        found = [
            (match, text, bounds, match.score * suitability)
            for match in find_matches(db, question, guess)
            for text, bounds, suitability in _fillers(question, match)
            if suitability
        ]
        # A guess is no ground for a yes or a no.
        if found or question.asks == questions.WHETHER:
            break
    found = [one for one in found if not one[0].is_loose] or found
    answers: dict[str, Answer] = {}
    seen = set()
    for match, text, bounds, score in sorted(found, key=lambda one: -one[3]):
        own = answers.setdefault(text.casefold(), Answer(text, round(score, 3), []))
        if (place := (own.text, match.event.row.sentence_id)) not in seen:
            seen.add(place)
            own.evidence.append(_evidence(match, bounds))
    ranked = sorted(answers.values(), key=lambda one: (-one.score, -len(one.evidence)))
    return Answers(ranked, str(question))


def _bounds(one: ParticipantRow) -> tuple[int, int]:
    return one.start_char, one.end_char


def _fillers(question: Query, match: Match) -> Iterator[Filler]:
    event, row, asks = match.event, match.event.row, question.asks
    verb = row.start_char, row.end_char
    others = [one for one in event.participants if one not in match.used]
    if asks == questions.WHETHER:
        yield "no" if row.status == NEGATED else "yes", verb, 1.0
    elif asks == questions.DEED:
        objects = [one.name for one in others if one.role == "ARG1" and one.type]
        if row.verb != "be":
            yield " ".join([row.verb.replace("_", " "), *objects[:1]]), verb, 1.0
    elif asks == questions.ROLE:
        yield from _in_role(question, match, others)
    elif asks == questions.WHEN and row.date:
        times = [one for one in others if one.role == "ARGM-TMP"]
        dated = next((one for one in times if one.type == "DATE"), times[0] if times else None)
        yield row.date, (dated.phrase_start, dated.phrase_end) if dated else verb, 1.0
    elif asks == questions.HOW_MUCH and row.amount_text:
        start = event.sentence_start + event.sentence.find(row.amount_text)
        is_found = start >= event.sentence_start
        yield row.amount_text, (start, start + len(row.amount_text)) if is_found else verb, 1.0
    else:
        for one in others:
            if suitability := _as_circumstance(question, one, row.roleset):
                if asks in (questions.WHERE, questions.HOW_MUCH):
                    yield one.name, _bounds(one), suitability
                else:
                    yield (
                        one_line(event.phrase(one)),
                        (one.phrase_start, one.phrase_end),
                        suitability,
                    )


def _as_circumstance(question: Query, one: ParticipantRow, roleset: str) -> float:
    asks = question.asks
    if one.role in ROLES_FOR[asks]:
        if asks == questions.HOW_LONG:
            return float(one.preposition in (None, "for", "since", "until"))
        # The words of a time are less of an answer than a date.
        return LESS_LIKELY if asks == questions.WHEN else 1.0
    if one.role == "ARG0":
        return 0.0
    pattern, has_marker = DESCRIBED_AS.get(asks), one.role != "ARG1" or bool(one.preposition)
    is_described = pattern and has_marker and pattern.search(roles_of(roleset).get(one.role, ""))
    is_place = asks == questions.WHERE and one.preposition and one.type in PLACES
    is_sum = asks == questions.HOW_MUCH and one.type in ("MONEY", "PERCENT", "QUANTITY")
    is_time = asks in (questions.WHEN, questions.HOW_LONG) and one.type in ("DATE", "TIME")
    return LESS_LIKELY * bool(is_described or is_place or is_sum or is_time)


def _in_role(question: Query, match: Match, others: list[ParticipantRow]) -> Iterator[Filler]:
    role = question.role and stored_role(question, question.role, match.event)
    own = [one for one in others if one.role == role]
    if question.preposition:
        marked = [one for one in others if one.preposition == question.preposition]
        own = marked or [one for one in own if not one.preposition]
    elif is_copula(question) and match.used:
        own = [one for one in others if one.role in {"ARG1", "ARG2"} - {match.used[0].role}]
    for one in own:
        suitability = fit(one, question.kind) if question.kind else 1.0
        if question.wants_number:
            suitability *= one.type in VALUES or _has_number(one)
        if question.wants_agent and one.type in VALUES:
            suitability = 0.0
        if one.name.lower() in NO_NAMES:
            suitability *= LESS_LIKELY
        yield one.name, _bounds(one), suitability


def _has_number(one: ParticipantRow) -> bool:
    return any(map(like_num, one.name.split()))


def _evidence(match: Match, bounds: tuple[int, int]) -> Citation:
    event, row = match.event, match.event.row
    # At one place, the numbers keep the marks nested.
    marks = [(row.start_char, 3, "*"), (row.end_char, 0, "*")]
    if bounds != (row.start_char, row.end_char):
        marks += [(bounds[0], 2, "["), (bounds[1], 1, "]")]
    pieces, done = [], event.sentence_start
    for place, _, mark in sorted(marks):
        pieces += [event.words(done, place), mark]
        done = place
    marked = one_line("".join(pieces) + event.sentence[max(done - event.sentence_start, 0) :])
    return Citation(
        row.text_id, one_line(event.sentence), marked, row.status, row.source, row.date,
        event.text_date, event.page, *bounds, row.id,
    )  # fmt: skip
