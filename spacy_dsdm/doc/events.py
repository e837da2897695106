"""`doc._.events` and `token._.event`, as getters over the events' span group."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from spacy.tokens import Doc, Span, SpanGroup, Token

from ..errors import DsdmError
from ..glossary import MODIFIERS
from ..tasks.events.labels import AMOUNT, DATE, LIGHT_VERB, PARENT, SOURCE
from ..tasks.layers import EVENTS_KEY
from ..tasks.roles.definitions import define_roleset
from .frames import Frame, get_frame, span_record
from .realign import PREDICATE_ID
from .span_groups import find_group, places_before, read_bounds

ROLE_LABEL = re.compile(r"ARG([0-6A]|M-[A-Z]{3})")


@dataclass(frozen=True, repr=False)
class Participant:
    name: str
    """A person's, firm's or place's fullest name in the text; or else its bare noun phrase."""
    type: str | None
    """An entity's label, or else a supersense."""
    span: Span
    """The words as written."""

    def __repr__(self) -> str:
        return f"<Participant {self.name}>"

    def to_dict(self) -> dict[str, Any]:
        return span_record(self.span) | {"name": self.name, "type": self.type}


@dataclass(frozen=True, repr=False)
class Event:
    predicate: Span
    parts: list[Span]
    """As the span group holds them. The other members read these."""
    confidence: float | None = None
    """That the roleset and the core participants are all right. None after `Doc.from_docs`."""

    @property
    def roleset(self) -> str:
        return self.predicate.kb_id_

    @property
    def status(self) -> str:
        """fact, negated, planned, possible or asked."""
        return self.predicate.id_

    @property
    def frame(self) -> Frame | None:
        """None only if the Doc has lost its roles."""
        return get_frame(self.predicate[0])

    @property
    def source(self) -> Participant | None:
        """Who says, believes or denies it. None for the narrator."""
        return next(map(_participant, self._labelled(SOURCE)), None)

    @property
    def parent(self) -> "Event | None":
        """The event whose argument holds this one."""
        return next((get_event(span[0]) for span in self._labelled(PARENT)), None)

    @property
    def date(self) -> str | None:
        """ISO, as precise as the text."""
        return next((span.kb_id_ for span in self._labelled(DATE)), None)

    @property
    def amount(self) -> tuple[int | float, str] | None:
        """Its sum of money and the currency's code, or its percentage and "%"."""
        for span in self._labelled(AMOUNT):
            return (float if "." in span.kb_id_ else int)(span.kb_id_), span.id_
        return None

    @cached_property
    def participants(self) -> dict[str, list[Participant]]:
        """By role, in the order of the text."""
        found: dict[str, list[Participant]] = {}
        for span in self.parts:
            if (role := span.label_) not in (SOURCE, PARENT, DATE, AMOUNT, LIGHT_VERB):
                found.setdefault(role, []).append(_participant(span))
        return found

    def __getitem__(self, role: str) -> list[Participant]:
        """By a label such as "ARG0", or a name such as "buyer". Raises DsdmError for another."""
        return list(self.participants.get(role_label(self.roleset, role, self.participants), ()))

    def part(self, label: str) -> Span | None:
        return next(iter(self._labelled(label)), None)

    def _labelled(self, label: str) -> list[Span]:
        return [span for span in self.parts if span.label_ == label]

    def __repr__(self) -> str:
        cells = (
            f" [{role}: {' | '.join(one.name for one in own)}]"
            for role, own in self.participants.items()
        )
        return f"<Event {self.roleset} {self.status}{''.join(cells)}>"

    def to_dict(self) -> dict[str, Any]:
        """Plain data, with offsets in tokens and in characters. The parent is its predicate."""
        source, parent, amount = self.source, self.part(PARENT), self.amount
        return {
            "roleset": self.roleset,
            "predicate": span_record(self.predicate),
            "status": self.status,
            "source": source and source.to_dict(),
            "parent": None if parent is None else span_record(parent),
            "date": self.date,
            "amount": amount and {"value": amount[0], "unit": amount[1]},
            "confidence": None if self.confidence is None else round(self.confidence, 4),
            "participants": [one.to_dict() for own in self.participants.values() for one in own],
        }


def role_label(roleset: str, role: str, others: Any = ()) -> str:
    """The label of a role that is given by label or by name. `others` are labels too."""
    if role in others or ROLE_LABEL.fullmatch(str(role)):
        return role
    entry = define_roleset(roleset)
    names = {
        **(entry.roles if entry else {}),
        **{label: own[0] for label, own in MODIFIERS.items()},
    }
    wanted = str(role).strip().lower()
    for label, name in names.items():
        if wanted in (
            name.lower(),
            *(part.strip() for part in re.split(r"[,;/()]| or ", name.lower())),
        ):
            return label
    own = ", ".join(f"{label} ({name})" for label, name in names.items() if label not in MODIFIERS)
    raise DsdmError(
        f"{roleset} has no role {role!r}. It has {own or 'ARG0 to ARG5'}, and modifiers such as "
        "ARGM-TMP (when)."
    )


def _participant(span: Span) -> Participant:
    return Participant(span.kb_id_, span.id_ or None, span)


def _event(group: SpanGroup, begin: int, end: int) -> Event:
    predicate, *parts = (group[i] for i in range(begin, end))
    scores = group.attrs.get("scores", ())
    return Event(predicate, parts, float(scores[begin]) if len(scores) == len(group) else None)


def get_events(doc: Doc) -> list[Event]:
    if (group := find_group(doc, EVENTS_KEY)) is None:
        return []
    starts = [i for i, (_, _, label) in enumerate(read_bounds(group)) if label == PREDICATE_ID]
    return [_event(group, begin, end) for begin, end in pairwise([*starts, len(group)])]


def get_event(token: Token) -> Event | None:
    """The event whose predicate, or light verb, has this token."""
    if not (group := find_group(token.doc, EVENTS_KEY, for_token=True)):
        return None
    for label in (PREDICATE_ID, token.vocab.strings[LIGHT_VERB]):
        places, rank = places_before(group, token.i + 1, label)
        if rank and token.i < group[places[rank - 1]].end:
            begin = next(
                i for i in range(places[rank - 1], -1, -1) if group[i].label == PREDICATE_ID
            )
            following = (i for i in range(begin + 1, len(group)) if group[i].label == PREDICATE_ID)
            return _event(group, begin, next(following, len(group)))
    return None


def install_getters() -> None:
    if not Doc.has_extension("events"):
        Doc.set_extension("events", getter=get_events)
    if not Token.has_extension("event"):
        Token.set_extension("event", getter=get_event)
