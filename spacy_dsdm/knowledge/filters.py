"""Chooses events by verb, participant, status, date, field and confidence."""

import json
import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from ..choices import require_choice
from ..doc.events import ROLE_LABEL
from ..errors import DsdmError
from ..formats.texts.fields import field_of, path_to
from ..formats.writers.writer import id_text
from ..io.dates import iso_date
from ..tasks.events.labels import STATUSES
from ..tasks.roles.definitions import define_roleset, describe_role
from ..tasks.roles.inventory import propbank
from ..tasks.senses.keys import SUPERSENSES, VERB
from .database import IN_LIST, listed, storable
from .kinds import fit, synsets_for
from .lexicon import base_form, is_synset, senses_of, verbs_for, words_under
from .matching import LOOSE, Wanted
from .reading import StoredEvent, read_events
from .rows import ParticipantRow, verb_of
from .verbs import Verb, nearness, relatives, role_names

Several = str | Iterable[str] | None
ROLESET, VERBNET_CLASS = re.compile(r"[^.\s]*[^.\s\d]\.(\d+|LV)"), re.compile(r"[a-z_]+-\d[\d.-]*")
# Given an event's roleset, synset and supersense.
VerbTest = Callable[[str, str | None, str | None], bool]


def several(given: Several, what: str) -> tuple[str, ...]:
    values = (
        tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    )
    if given is not None and not all(isinstance(one, str) and one.strip() for one in values):
        raise DsdmError(f"A {what} must be a word; received {given!r}.")
    return tuple(storable(one.strip()) for one in values if one)


def check_statuses(given: Several) -> tuple[str, ...]:
    statuses = several(given, "status")
    for status in statuses:
        require_choice("status", status, (*STATUSES, "any"))
    return STATUSES if "any" in statuses else statuses


def _day(value: Any) -> str | None:
    try:
        return iso_date(value)
    except ValueError as error:
        raise DsdmError(f"{error}.") from None


def _verb_test(name: str) -> tuple[VerbTest, Iterable[str] | None]:
    """Also the lemmas that may pass it, if they are known."""
    if name in SUPERSENSES:
        return (lambda roleset, synset, supersense: supersense == name), None
    if is_synset(name):
        kinds = {synset for _, synset, _ in words_under(name)}
        return (lambda roleset, synset, supersense: synset in kinds), None
    if ROLESET.fullmatch(name):
        return (lambda roleset, *_: roleset == name), [verb_of(name)]
    if VERBNET_CLASS.fullmatch(name):
        return (lambda roleset, *_: _is_in_class(roleset, name)), None
    if "." in name:
        raise DsdmError(
            f"{name!r} is no verb, roleset (buy.01), synset (buy.v.01), supersense "
            "(verb.possession) or VerbNet class (get-13.5.1). `lookup` lists a word's."
        )
    word = "_".join(name.lower().split())
    word = word if senses_of(word, VERB) else next(verbs_for(word), base_form(word, VERB))
    verb = Verb(propbank().guess(word, word))
    return (lambda roleset, synset, _: nearness(verb, Verb(roleset, synset)) > 0), relatives(verb)


def _is_in_class(roleset: str, name: str) -> bool:
    entry = define_roleset(roleset)
    return bool(entry and any(f"{one}-".startswith(f"{name}-") for one in entry.verbnet))


@dataclass(frozen=True, kw_only=True)
class EventFilter:
    """See `KnowledgeBase.find`."""

    verb: Several = None
    participant: Several = None
    type: Several = None
    role: Several = None
    status: Several = None
    since: Any = None
    until: Any = None
    fields: Mapping[str, Any] | None = None
    min_confidence: float = 0.0

    @cached_property
    def _verbs(self) -> tuple[str, ...]:
        return several(self.verb, "verb")

    @cached_property
    def _roles(self) -> tuple[str, ...]:
        return several(self.role, "role")

    @cached_property
    def _types(self) -> tuple[str, ...]:
        types = several(self.type, "type")
        for name in types:
            if not (name.isupper() or name in SUPERSENSES or synsets_for(name)):
                raise DsdmError(
                    f"{name!r} is no entity's label (ORG), supersense (noun.food), synset "
                    "(vehicle.n.01) or noun in WordNet."
                )
        return types

    @property
    def roleset(self) -> str | None:
        """If there is just one."""
        return (
            self._verbs[0] if len(self._verbs) == 1 and ROLESET.fullmatch(self._verbs[0]) else None
        )

    @property
    def chooses_all(self) -> bool:
        return self == EventFilter()

    def select(self, db: sqlite3.Connection) -> Iterator[tuple[StoredEvent, list[ParticipantRow]]]:
        """In the order of storing, each with the participants that pass."""
        names = several(self.participant, "participant")
        wanted = [Wanted(db, name, not name.islower()) for name in names]
        since, until = _day(self.since), _day(self.until)
        has_fields = lru_cache(maxsize=1)(self._has_fields) if self.fields else None
        needs_one = bool(self._types or self._roles or wanted)
        for event in read_events(db, self._ids(db, wanted)):
            if since or until:
                date = event.row.date or event.text_date
                # A year or a month passes if any of it is in the range.
                if not date or date < (since or "")[: len(date)]:
                    continue
                if until and date[: len(until)] > until:
                    continue
            if has_fields is None or has_fields(event.fields):
                own = [one for one in event.participants if self._passes(one, event, wanted)]
                if own or not needs_one:
                    yield event, own

    def _ids(self, db: sqlite3.Connection, wanted: list[Wanted]) -> Iterator[int]:
        if not 0 <= self.min_confidence <= 1:
            raise DsdmError(f"A confidence is from 0 to 1; received {self.min_confidence}.")
        conditions = [f"status {IN_LIST}", "coalesce(confidence, 1) >= ?"]
        values = [listed(check_statuses(self.status) or STATUSES), self.min_confidence]
        tests = list(map(_verb_test, self._verbs))
        if tests and all(lemmas is not None for _, lemmas in tests):
            conditions.append(f"verb {IN_LIST}")
            values.append(listed(lemma for _, lemmas in tests for lemma in lemmas or ()))
        if wanted:
            conditions.append(f"id IN (SELECT event_id FROM terms WHERE term {IN_LIST})")
            values.append(listed(term for one in wanted for term in one.terms))
        rows = db.execute(
            "SELECT id, roleset, synset, supersense FROM events "
            f"WHERE {' AND '.join(conditions)} ORDER BY id",
            values,
        )
        return (id for id, *own in rows if not tests or any(test(*own) for test, _ in tests))

    def _has_fields(self, stored: str) -> bool:
        fields = json.loads(stored)
        for name, wanted in (self.fields or {}).items():
            value = field_of(fields, name)
            # A table's cells are text, and so is what a shell gives.
            own, choices = (
                set(map(id_text, one if isinstance(one, list | tuple | set) else [one]))
                for one in (value, wanted)
            )
            if not (path_to(fields, name) and own & choices):
                return False
        return True

    def _passes(self, one: ParticipantRow, event: StoredEvent, wanted: list[Wanted]) -> bool:
        return (
            (not self._roles or any(_is_role(one, event, role) for role in self._roles))
            and (not wanted or any(name.match(one, event) > LOOSE for name in wanted))
            and (not self._types or any(_is_of_type(one, name) for name in self._types))
        )


def _is_role(one: ParticipantRow, event: StoredEvent, role: str) -> bool:
    if ROLE_LABEL.fullmatch(role.upper()):
        return one.role == role.upper()
    description = (describe_role(event.row.roleset, one.role) or "").lower()
    return role.lower() in (description, *role_names(description))


def _is_of_type(one: ParticipantRow, name: str) -> bool:
    return one.type == name if name.isupper() or name in SUPERSENSES else fit(one, name) > 0
