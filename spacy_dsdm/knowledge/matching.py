"""Whether a stored event is the one that a question describes."""

import sqlite3
from collections.abc import Iterator
from typing import NamedTuple

from ..lang.en.pronouns import ARTICLES, PRONOUNS, RELATIVE
from ..tasks.coreference.mentions import VALUES
from .database import IN_LIST, listed
from .kinds import fit
from .names import are_at_odds, count_of, keys_meant
from .questions import ANYTHING, DEED, Query, is_copula
from .reading import StoredEvent, read_events
from .rows import ParticipantRow
from .terms import MOST_TERMS, PREPOSITIONS, content_words, head_word, name_key, plain_words
from .verbs import MAIN_ROLES, Verb, map_role, nearness, relatives, roles_of

# A match that is this good or worse answers only if there is no better.
LOOSE = 0.5
# The sentence has the words, but the labeller gave them no role.
UNLABELLED = 0.3
# Without the index, only so many of a verb's latest events are read.
MOST_UNINDEXED = 2000
NO_NAMES = frozenset((*PRONOUNS, *RELATIVE, "we", "us", "you", "this", "these", "those"))
A_KIND_OF_IT, IN_ANOTHER_ROLE = 0.7, 0.9
SHIFTED = {"ARG1": "ARG0", "ARG2": "ARG1"}


class Wanted:
    """A participant that a question or a filter names."""

    def __init__(self, db: sqlite3.Connection, name: str, is_name: bool, phrase: str = "") -> None:
        self.name, self.is_name, self.is_anything = name, is_name, name.lower() in ANYTHING
        self._key, self.keys = name_key(name), keys_meant(db, name, in_part=is_name)
        self._noun = head_word(name)
        self._head, self._words = set(content_words(self._noun)), set(content_words(name))
        self._phrase = set(content_words(phrase or name))
        self._opener = next(iter(plain_words(phrase)), "")
        # "A vehicle" may be a lorry.
        self.is_kind = len(self._words) == 1 and self._opener in ("a", "an", "any", "some")

    @property
    def terms(self) -> set[str]:
        words = (
            self._head if self.is_name else {*content_words(self.name)[:MOST_TERMS], *self._head}
        )
        return {*self.keys, *words}

    def match(self, one: ParticipantRow, event: StoredEvent) -> float:
        if self.is_anything:
            return 1.0
        if one.key in self.keys:
            is_alias = len(self.keys) > 1 and name_key(one.name) != self._key
            if is_alias or one.key != self._key or not are_at_odds(self.name, one.name):
                return self.keys[one.key]
            return 0.0
        if self.is_name and one.key:
            # As written, it may have a title or a first name that its name lacks.
            return float(name_key(one.text) == self._key)
        # If its name is from elsewhere in its chain, its own words count too: "the firm".
        texts = (one.name,) if one.name.casefold() in one.text.casefold() else (one.name, one.text)
        own = {word for text in texts for word in content_words(text)}
        # A clause has no head to speak of.
        is_clause = not (one.type or one.key) and len(own) > len(self._words) + 1
        heads = {word for text in texts if not is_clause for word in content_words(head_word(text))}
        around = own.union(content_words(event.phrase(one)))
        if self._head & heads and self._words <= around:
            return 0.8 + 0.2 * len(self._words & own) / len(self._words | own)
        if self.is_name:
            return self._as_apposition(one, event)
        if self.is_kind and (kind := fit(one, self._noun)):
            return A_KIND_OF_IT * kind
        # "The school" may be the night school. "The sailing school" is not.
        if self._head & heads and own <= self._phrase:
            return LOOSE * 0.9
        # The question or the text was parsed amiss, or this is a clause.
        return LOOSE * (len(self._phrase) > 1 and self.stands_in(event.phrase(one)))

    def _as_apposition(self, one: ParticipantRow, event: StoredEvent) -> float:
        """As in "the brig Jane", but not in "Jane's crew", "a Jane sailor" or "Ann and Jane"."""
        phrase = event.phrase(one)
        before, found, after = phrase.partition(self.name)
        following = next(iter(after.split()), ",")
        ends_phrase = following in PREPOSITIONS or following[0] in ",;:()"
        is_alone = [other.phrase_start for other in event.participants].count(one.phrase_start) == 1
        # "The firm suing Jane" is not Jane.
        after_verb = before.rstrip().endswith(("ing", "ed"))
        is_beside = found and one.type and ends_phrase and is_alone and not after_verb
        return LOOSE * bool(is_beside and self.stands_in(phrase))

    def stands_in(self, text: str) -> bool:
        """Whether the text has it, and not as in "beside the school" or "who left the school"."""
        if not self.is_within(text):
            return False
        words = [word for word in plain_words(text) if word not in ARTICLES]
        first = next((i for i, w in enumerate(words) if content_words(w)[0] in self._words), 0)
        before = words[1:first]
        if before and before[-1] == self._opener:
            return True
        return not (PREPOSITIONS.intersection(before[-1:]) or RELATIVE.intersection(before))

    def is_within(self, text: str) -> bool:
        return self._words.issubset(content_words(text))


class Match(NamedTuple):
    event: StoredEvent
    score: float
    is_loose: bool
    used: list[ParticipantRow]
    """Those that the question named."""


def find_matches(db: sqlite3.Connection, question: Query, guess: bool) -> Iterator[Match]:
    """guess: look among the verb's own events for sentences that were labelled in part."""
    wanted = [
        (one, Wanted(db, one.name, bool(one.key), _phrase(question, one))) for one in question.given
    ]
    asked = set(content_words(question.text))
    ids = _same_verb(db, question) if guess else _candidates(db, question, wanted)
    for event in map(_with_agent, read_events(db, ids)):
        date = event.row.date or event.text_date or ""
        if question.date and not date.startswith(question.date):
            continue
        scores, used = [], list[ParticipantRow]()
        for given, one in wanted:
            score, found = _best(question, given, one, event)
            if guess and not score:
                score = UNLABELLED * _is_unlabelled(question, given, one, event)
            if not score:
                break
            scores.append(score)
            used += found
        else:
            stored = Verb(event.row.roleset, event.row.synset)
            score = nearness(question.verb, stored) if question.verb else 1.0
            for part in scores:
                score *= part
            # Among equals, the sentence with more of the question's words, and then the surer.
            shared = len(asked.intersection(content_words(event.sentence))) / max(len(asked), 1)
            score *= 0.92 + 0.06 * shared + 0.02 * (event.row.confidence or 0)
            yield Match(event, score, min(scores, default=1) <= LOOSE, used)


def _with_agent(event: StoredEvent) -> StoredEvent:
    """PropBank calls the storm in "destroyed by the storm" an instrument. It is what did it."""
    own = event.participants
    if any(one.role == "ARG0" for one in own) or "ARG0" not in roles_of(event.row.roleset):
        return event
    agents = [
        one._replace(role="ARG0")
        for one in own
        if one.preposition == "by"
        and one.role in ("ARG2", "ARG3", "ARGM-CAU")
        and (one.key or (one.type and one.type not in (*VALUES, "noun.quantity")))
    ]
    return event._replace(participants=own + agents)


def _phrase(question: Query, given: ParticipantRow) -> str:
    return question.text[given.phrase_start : given.phrase_end]


def _candidates(
    db: sqlite3.Connection, question: Query, wanted: list[tuple[ParticipantRow, Wanted]]
) -> list[int]:
    """By the index: the events with a near verb, and the rarest of the named participants."""
    conditions, values = [f"e.status {IN_LIST}"], [listed(question.statuses)]
    anchors = [
        (not one.is_name, given.role not in MAIN_ROLES, count_of(db, one.keys), number)
        for number, (given, one) in enumerate(wanted)
        if not (one.is_anything or one.is_kind)
        and (one.is_name or given.role in MAIN_ROLES or len(wanted) == 1)
    ]
    source, verb = "events e", "e.verb"
    if anchors:
        source, verb = "terms t CROSS JOIN events e ON e.id = t.event_id", "t.verb"
        conditions.append(f"t.term {IN_LIST}")
        values.append(listed(wanted[min(anchors)[-1]][1].terms))
    if question.verb:
        # With a plus, SQLite reads a term's few verbs, and does not seek each of these.
        near = relatives(question.verb)
        conditions.append(f"{'+' * bool(anchors and len(near) > 200)}{verb} {IN_LIST}")
        values.append(listed(near))
    rows = db.execute(
        f"SELECT e.id, e.roleset, e.synset FROM {source} WHERE {' AND '.join(conditions)}", values
    )
    asked = question.verb
    return sorted({id for id, *stored in rows if not asked or nearness(asked, Verb(*stored))})


def _same_verb(db: sqlite3.Connection, question: Query) -> list[int]:
    """Those whose sentences have most of the question's words."""
    if not (question.verb and question.given):
        return []
    asked = {word for one in question.given for word in content_words(one.name)}
    rows = db.execute(
        "SELECT e.id, s.text FROM events e CROSS JOIN sentences s ON s.id = e.sentence_id "
        f"WHERE e.verb = ? AND e.status {IN_LIST} ORDER BY e.id DESC LIMIT {MOST_UNINDEXED}",
        (question.verb.lemma, listed(question.statuses)),
    )
    # Looking for one word's stem is much quicker than splitting every sentence.
    stem = max(asked, key=len, default="")[:-1]
    return [id for id, text in rows if stem in text.casefold() or not text.isascii()]


def _is_unlabelled(
    question: Query, given: ParticipantRow, wanted: Wanted, event: StoredEvent
) -> bool:
    """Whether its role is empty, and its words are in the sentence but in no other role."""
    role = stored_role(question, given.role, event)
    if any(one.role == role and one.name.lower() not in NO_NAMES for one in event.participants):
        return False
    is_main = given.role in MAIN_ROLES
    if wanted.is_anything or (wanted.is_name and is_main) or not wanted.is_within(event.sentence):
        return False
    gap = question.role and stored_role(question, question.role, event)
    return not any(
        wanted.is_within(event.phrase(one))
        for one in event.participants
        if one.role in ("ARG0", gap) or (is_main and one.preposition)
    )


def stored_role(question: Query, role: str, event: StoredEvent) -> str | None:
    if question.verb is None:
        return role
    asked, stored = question.verb.roleset, event.row.roleset
    # A short question may get the wrong roleset. Its subject and object are still the verb's.
    direct = {question.role, *(one.role for one in question.given if not one.preposition)}
    if (
        question.verb.lemma == event.row.verb
        and direct >= SHIFTED.keys()
        and "ARG0" in roles_of(stored).keys() - roles_of(asked).keys()
    ):
        return SHIFTED.get(role, role)
    return map_role(role, asked, stored)


def _best(
    question: Query, given: ParticipantRow, wanted: Wanted, event: StoredEvent
) -> tuple[float, list[ParticipantRow]]:
    role, best, found = stored_role(question, given.role, event), 0.0, []
    gap = question.role and stored_role(question, question.role, event)
    for one in event.participants:
        if one.role == role or (is_copula(question) and one.role in ("ARG1", "ARG2")):
            score = wanted.match(one, event)
        elif one.role in ("ARG0", gap) or wanted.is_anything:
            continue
        elif given.preposition and given.role != "ARG0":
            # A phrase with a preposition is labelled, and attached, in many ways.
            phrase = event.phrase(one)
            if one.preposition == given.preposition:
                score = IN_ANOTHER_ROLE * wanted.match(one, event)
            else:
                tail = phrase.partition(f" {given.preposition} ")[2]
                score = A_KIND_OF_IT * wanted.is_within(tail)
        elif given.role != "ARG0" and not wanted.is_name and question.asks != DEED:
            score = min(LOOSE, wanted.match(one, event)) * (not one.preposition)
        else:
            continue
        if score > best:
            best, found = score, [one]
    return best, found
