"""Events as rows: one for each event, or one for each subject, relation and object."""

from collections.abc import Iterator
from typing import Any

from spacy.tokens import Doc, Span

from ...doc.events import Event, Participant, get_events
from ...lang.en.modality import NEGATORS
from ...tasks.events.labels import LIGHT_VERB, PARENT
from ...tasks.roles.definitions import define_roleset
from ...tasks.roles.frames import CORE_ROLES
from .writer import one_line

AND = " | "
NUMBERED = CORE_ROLES[:5]
CIRCUMSTANCES = {
    "ARGM-TMP": "when", "ARGM-LOC": "where", "ARGM-MNR": "how", "ARGM-CAU": "why",
    "ARGM-PRP": "why", "ARGM-PNC": "why",
}  # fmt: skip
EVENT_COLUMNS = (
    "event_id", "parent_id", "predicate", "roleset", "definition", "status", "source", "date",
    "amount", "unit", *(role + part for role in NUMBERED for part in ("", "_type", "_text")),
    *dict.fromkeys(CIRCUMSTANCES.values()), "confidence",
)  # fmt: skip
TRIPLE_COLUMNS = ("subject", "relation", "object", "status", "event_id", "confidence")
# Cells that hold a predicate's span, for `RowFormat.rows` to turn into an id.
ID_COLUMNS = ("event_id", "parent_id")
Found = tuple[Span, dict[str, Any]]


def _words(span: Span) -> str:
    return one_line(span.text)


def _confidence(event: Event) -> float | None:
    return None if event.confidence is None else round(event.confidence, 4)


def event_cells(event: Event) -> dict[str, Any]:
    entry, source, amount = (
        define_roleset(event.roleset),
        event.source,
        event.amount or (None, None),
    )
    cells: dict[str, Any] = {
        "event_id": event.predicate, "parent_id": event.part(PARENT),
        "predicate": _words(event.predicate), "roleset": event.roleset,
        "definition": entry and entry.definition, "status": event.status,
        "source": source and source.name, "date": event.date, "amount": amount[0],
        "unit": amount[1], "confidence": _confidence(event),
    }  # fmt: skip
    roles = {
        role: [(one.name, one.type, _words(one.span)) for one in own]
        for role, own in event.participants.items()
    }
    return cells | role_cells(roles)


def role_cells(roles: dict[str, list[tuple[str, str | None, str]]]) -> dict[str, Any]:
    """From each role's participants: their names, types and words."""
    cells: dict[str, Any] = {}
    for role, own in roles.items():
        names, types, texts = zip(*own, strict=True)
        if role in NUMBERED:
            cells[role] = AND.join(names)
            cells[f"{role}_type"] = AND.join(one or "" for one in types) if any(types) else None
            cells[f"{role}_text"] = AND.join(dict.fromkeys(texts))
        elif column := CIRCUMSTANCES.get(role):
            cells[column] = AND.join(filter(None, (cells.get(column), *names)))
    return cells


def find_events(doc: Doc) -> Iterator[Found]:
    """A noun with no participant, time or place, as in "the plan", would be an empty row."""
    for event in get_events(doc):
        is_told = any(role in NUMBERED or role in CIRCUMSTANCES for role in event.participants)
        if is_told or event.amount or not event.predicate[0].tag_.startswith("NN"):
            yield event.predicate, event_cells(event)


def find_triples(doc: Doc) -> Iterator[Found]:
    """For verbs. With an object, a further phrase's relation is "sold the boat to"."""
    for event in get_events(doc):
        verb = event.part(LIGHT_VERB) or event.predicate
        roles = event.participants
        core = sorted(
            (role for role in roles if role in CORE_ROLES),
            key=lambda role: _place(roles[role][0], verb),
        )
        if not core or not verb[0].tag_.startswith("V"):
            continue
        relation = _verb_group(verb)
        if verb != event.predicate:
            relation += " " + _words(doc[event.predicate[0].left_edge.i : event.predicate.end])
        others = [
            (_marker(roles[role][0], verb), roles[role])
            for role in (*core[1:], *CIRCUMSTANCES)
            if role in roles
        ]
        direct = next((own for marker, own in others[: len(core) - 1] if not marker), [])
        pairs: list[tuple[str, str | None]] = [(relation, None)] * (not others)
        for marker, own in others:
            between = [_words(direct[0].span)] if len(direct) == 1 and own is not direct else []
            pairs += [
                (" ".join(filter(None, (relation, *between, marker))), _words(one.span))
                for one in own
            ]
        for subject in dict.fromkeys(_words(one.span) for one in roles[core[0]]):
            for words, target in dict.fromkeys(pairs):
                cells = {
                    "subject": subject,
                    "relation": words,
                    "object": target,
                    "status": event.status,
                }
                yield (
                    event.predicate,
                    cells | {"event_id": event.predicate, "confidence": _confidence(event)},
                )


def _place(participant: Participant, verb: Span) -> tuple[bool, bool, int]:
    """The subject comes first: it is one by the tree, or else before the verb."""
    root = participant.span.root
    is_subject = root.dep_.startswith("nsubj") and verb[0] in (root.head, *root.head.children)
    return (
        not is_subject,
        participant.span.start > verb.start,
        abs(participant.span.start - verb.start),
    )


def _verb_group(verb: Span) -> str:
    """With its auxiliaries, negation and particle."""
    clause = verb[0].head if verb[0].dep_ == "cop" else verb[0]
    words = {
        *verb,
        *(
            one
            for one in clause.children
            if one.dep_.startswith("aux") or one.lower_ in NEGATORS or one.dep_.endswith("prt")
        ),
    }
    ordered = sorted(one for one in words if one.tag_ != "TO")
    return "".join(
        one.text + " " * bool(one.whitespace_ or one.i + 1 not in {w.i for w in ordered})
        for one in ordered
    ).strip()


def _marker(participant: Participant, verb: Span) -> str:
    """The preposition before it."""
    doc, start = participant.span.doc, participant.span.start
    while (
        start
        and doc[start - 1].tag_ in ("IN", "TO", "RP")
        and start - 1 not in range(verb.start, verb.end)
        and not doc[start - 1].dep_.endswith(("prt", "mark"))
    ):
        start -= 1
    return doc[start : participant.span.start].text.lower()
