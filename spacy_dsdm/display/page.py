"""The page to explore. Each sentence is plain text, with its layers as data for `page.js`."""

import base64
import hashlib
import html
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any, NamedTuple

from spacy.tokens import Doc, Span

from ..doc.chains import get_chains
from ..doc.events import Event
from ..doc.frames import Frame
from ..glossary import brief
from ..tasks.coreference.mentions import LIST
from ..tasks.events.labels import AMOUNT
from ..tasks.roles.definitions import define_roleset, describe_role
from ..tasks.senses.definitions import define_synset
from .sentences import argument_around, by_sentence, printable, sense_name

# One character for one, so that offsets hold.
LINE_ENDS = re.compile("[\t\n\x0b\x0c\r\x85]")
# Where it starts and ends in the text, and its label.
Mark = tuple[int, int, str]


class Glossary(dict[str, str]):
    """The definitions that a page needs: of a synset, a roleset, or "ROLESET ROLE"."""


class PageEvent(NamedTuple):
    """`page.js` reads these in order. A frame without an event has only the first four."""

    start: int
    end: int
    roleset: str
    roles: list[tuple[int, int, str, str]]
    """Each one's bounds, label and name."""
    status: str | None = None
    source: str | None = None
    date: str | None = None
    amount: str | None = None
    confidence: float | None = None


@dataclass(frozen=True)
class PageSentence:
    text: str
    start: int
    events: Sequence[PageEvent]
    entities: Sequence[Mark] = ()
    mentions: Sequence[tuple[int, int, str, int | None]] = ()
    """Each one's bounds, and its chain's name and start."""
    senses: Sequence[Mark] = ()
    chunks: Sequence[Mark] = ()

    def as_html(self, glossary: Glossary) -> str:
        """Adds what it needs to the glossary."""
        self._define(glossary)
        layers = ("events", "entities", "mentions", "senses", "chunks")
        data = (f" data-{name}='{_data(own)}'" for name in layers if (own := getattr(self, name)))
        return f'<p data-start="{self.start}"{"".join(data)}>{_text(self.text)}</p>\n'

    def _define(self, glossary: Glossary) -> None:
        for *_, synset in self.senses:
            if synset not in glossary:
                glossary[synset] = define_synset(synset) or ""
        for event in self.events:
            entry = define_roleset(event.roleset)
            glossary[event.roleset] = entry.definition if entry else ""
            for _, _, role, _ in event.roles:
                if (key := f"{event.roleset} {role}") not in glossary:
                    glossary[key] = brief(describe_role(event.roleset, role) or "")


def _text(text: str) -> str:
    return html.escape(printable(LINE_ENDS.sub(" ", text)), quote=False)


def _data(value: Any) -> str:
    text = json.dumps(value, separators=(",", ":"), sort_keys=True)
    return html.escape(text, quote=False).replace("'", "&#39;").replace("\x7f", "\\u007f")


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def page_start() -> str:
    # Whatever a text holds, the browser runs no script but ours, and fetches nothing.
    digest = base64.b64encode(hashlib.sha256(_asset("page.js").encode()).digest()).decode()
    top = _asset("page.html").partition("<!-- texts -->")[0]
    return top.replace("SCRIPT_DIGEST", digest).replace("/* style */", _asset("page.css"))


def heading(id: str) -> str:
    return f"<h2>{_text(id)}</h2>\n"


def page_end(glossary: Glossary) -> str:
    bottom = _asset("page.html").partition("<!-- texts -->")[2]
    return bottom.replace("/* script */", _asset("page.js")).replace("DEFINITIONS", _data(glossary))


def page_sentences(doc: Doc, offset: int = 0) -> Iterator[PageSentence]:
    """offset: where the Doc begins in its text."""

    def bounds(span: Span) -> tuple[int, int]:
        return offset + span.start_char, offset + span.end_char

    def page_event(frame: Frame, event: Event | None) -> PageEvent:
        verb = *bounds(frame.predicate), frame.roleset
        if event is None:
            return PageEvent(*verb, [(*bounds(one), one.label_, one.text) for one in frame])
        roles = [
            (*bounds(argument_around(frame.arguments, one.span)), role, one.name)
            for role, own in event.participants.items()
            for one in own
        ]
        source, amount, confidence = event.source, event.part(AMOUNT), event.confidence
        return PageEvent(
            *verb, roles, event.status, source.name if source else None, event.date,
            amount.text if amount else None, confidence and round(confidence, 2),
        )  # fmt: skip

    chains = {
        (span.start, span.end): (chain.name or "", bounds(chain[0])[0])
        for chain in get_chains(doc)
        for span in chain.mentions
    }
    for view in by_sentence(doc):
        sentence = doc[view.words[0].i : view.words[-1].i + 1]
        events = {event.predicate.start: event for event in view.events}
        # Where there are events, a frame without one is a light verb's.
        frames = [one for one in view.frames if not events or one.predicate.start in events]
        yield PageSentence(
            sentence.text,
            bounds(sentence)[0],
            [page_event(frame, events.get(frame.predicate.start)) for frame in frames],
            [(*bounds(one), one.label_) for one in view.entities],
            [
                (*bounds(one), *chains[one.start, one.end])
                for one in view.mentions
                if one.label_ != LIST
            ],
            [(*bounds(one), sense_name(one)) for one in view.senses],
            [(*bounds(one), one.label_) for one in view.chunks or ()],
        )
