"""Docs as lines for a terminal."""

import textwrap
from textwrap import shorten
from typing import Any

from spacy.tokens import Doc, Span

from ..doc.events import Event
from ..doc.senses import definition_of
from ..glossary import with_meaning
from ..tasks.roles.frames import CORE_ROLES
from .sentences import SentenceView, by_sentence, printable, sense_name

WIDTH = 100
# A longer argument is shown by its ends.
MOST_WORDS = 24


def _bracketed(layers: SentenceView) -> str:
    """Entities go in braces if there are chunks too."""
    spans, words = layers.chunks, layers.words
    if spans is None and not layers.entities:
        return " ".join(
            f"{printable(token.text)}/{token.tag_}" if token.tag else printable(token.text)
            for token in words
        )
    marks = {token.i: printable(token.text) for token in words}
    for group, (opening, closing) in (
        (layers.entities, "[]" if spans is None else "{}"),
        (spans, "[]"),
    ):
        for span in group or ():
            if span.start in marks and span.end - 1 in marks:
                marks[span.start] = f"{opening}{span.label_} {marks[span.start]}"
                marks[span.end - 1] += closing
    return " ".join(marks.values())


def as_text(doc: Doc, _: Any) -> str:
    """A sentence a line, with chunks in brackets. Without a chunker, words and their tags."""
    return "".join(_bracketed(layers) + "\n" for layers in by_sentence(doc))


def _brief(span: Span) -> str:
    half = MOST_WORDS // 2
    text = span.text if len(span) <= MOST_WORDS else f"{span[:half].text} … {span[-half:].text}"
    return printable(" ".join(text.split()))


def _event_cells(event: Event) -> list[str]:
    cells = {
        role: " | ".join(one.name for one in own)
        for role, own in event.participants.items()
        if role in CORE_ROLES
    }
    source, amount = event.source, event.amount
    cells |= {
        "source": source.name if source else "",
        "date": event.date or "",
        "amount": "{:,} {}".format(*amount) if amount else "",
    }
    return [
        f"= {event.status}",
        *(
            f"{name}: {printable(shorten(text, 60, placeholder=' …'))}"
            for name, text in cells.items()
            if text
        ),
    ]


def _rows(layers: SentenceView) -> list[tuple[str, list[str]]]:
    """Each row's heading and cells."""
    rows = []
    if layers.senses:
        cells = [
            with_meaning(f"{_brief(span)} = {printable(sense_name(span))}", definition_of(span))
            for span in layers.senses
        ]
        rows.append(("senses", cells))
    for frame in layers.frames:
        cells = [
            with_meaning(
                f"[{span.label_} {_brief(span)}]",
                frame.definition if span == frame.predicate else frame.describe(span.label_),
            )
            for span in frame.in_order()
        ]
        rows.append((printable(frame.roleset), cells))
        rows += [
            ("", _event_cells(one))
            for one in layers.events
            if one.predicate.start == frame.predicate.start
        ]
    resolved = [
        one for one in layers.mentions if one.kb_id_ and one.kb_id_ != " ".join(one.text.split())
    ]
    if resolved:
        rows.append(("chains", [f"{_brief(one)} = {printable(one.kb_id_)}" for one in resolved]))
    if not rows and layers.chunks is None and layers.words[0].dep:
        arcs = (f"{token.dep_}({token.head.text}, {token.text})" for token in layers.words)
        rows.append(("parse", list(map(printable, arcs))))
    return rows


def as_view(doc: Doc, _: Any) -> str:
    """Each sentence as in `as_text`, and beneath it its senses and a row for each frame."""
    blocks = []
    for layers in by_sentence(doc):
        lines, rows = [_bracketed(layers)], _rows(layers)
        indent = max((len(heading) for heading, _ in rows), default=0) + 4
        for heading, cells in rows:
            # Lines break between cells only.
            joined = "  ".join(cell.replace(" ", "\0") for cell in cells)
            wrapped = textwrap.wrap(
                joined,
                WIDTH,
                initial_indent=f"  {heading}".ljust(indent),
                subsequent_indent=" " * indent,
                break_long_words=False,
                break_on_hyphens=False,
            )
            lines += [line.replace("\0", " ") for line in wrapped]
        blocks.append("\n".join(lines) + "\n")
    return "\n".join(blocks)
