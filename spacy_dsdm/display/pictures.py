"""Chunks, senses and frames as HTML, drawn by displaCy."""

import html
from collections.abc import Iterable, Iterator

from spacy import displacy
from spacy.tokens import Doc, Span

from ..doc.frames import Frame
from ..doc.senses import definition_of
from ..glossary import brief
from .sentences import SentenceView, by_sentence, sense_name

CHUNK_COLOURS = {
    "NP": "#a8dcf0",
    "VP": "#fbd38d",
    "PP": "#d9d2f4",
    "ADJP": "#b9e8b0",
    "ADVP": "#f9c6d3",
}
ROLE_COLOURS = {"V": "#fbd38d", "ARG0": "#b9e8b0", "ARG1": "#a8dcf0", "ARG2": "#d9d2f4"}
SENSE_COLOUR = "#e3f1ea"
# A frame's row shows this many words on each side of it, so that a long sentence stays linear.
CONTEXT = 30
PAGE_START = """<!DOCTYPE html>
<html><head><meta charset="utf-8"><title>spacy-dsdm</title></head>
<body style="font: 16px sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem">
"""
PAGE_END = "</body></html>\n"
SENTENCE = (
    '<section style="display: grid; grid-template-columns: max-content 1fr; column-gap: 1.5em; '
    'align-items: baseline; padding: 0.5em 0; border-top: 1px solid #ddd">{}</section>\n'
)
HEADING = '<div style="font-size: 0.8em; font-weight: bold; color: #666">{}</div>'
NOTES = '<div style="grid-column: 2; margin: 0.3em 0; font-size: 0.8em; color: #555">{}</div>'


class Html(str):
    """Text that a notebook shows as HTML."""

    def _repr_html_(self) -> str:
        return self


def _row(
    heading: str, region: Span, marks: Iterable[tuple[Span, str]], colours: dict[str, str]
) -> str:
    """displaCy escapes the text, but not the labels."""
    spans, end = [], 0
    for span, label in marks:
        # Gold Docs may have several senses for one word.
        if (start := span.start_char - region.start_char) >= end:
            end = span.end_char - region.start_char
            spans.append({"start": start, "end": end, "label": html.escape(label)})
    parsed = {"text": region.text.replace("\n", " "), "ents": spans}
    options = {"colors": {html.escape(label): colour for label, colour in colours.items()}}
    picture = displacy.render(parsed, style="ent", manual=True, jupyter=False, options=options)
    return HEADING.format(html.escape(heading)) + picture


def _notes(definitions: Iterable[tuple[str, str | None]]) -> str:
    notes = [
        f"<strong>{html.escape(name)}</strong> {html.escape(text)}"
        for name, text in definitions
        if text
    ]
    return NOTES.format("<br>".join(dict.fromkeys(notes))) if notes else ""


def _role_label(frame: Frame, span: Span) -> str:
    meaning = None if span == frame.predicate else frame.describe(span.label_)
    return f"{brief(meaning)} · {span.label_}" if meaning else span.label_


def _rows(doc: Doc, layers: SentenceView) -> Iterator[str]:
    sentence = doc[layers.words[0].i : layers.words[-1].i + 1]
    if layers.chunks is not None or not (layers.senses or layers.frames or layers.entities):
        marks = ((chunk, chunk.label_) for chunk in layers.chunks or ())
        yield _row("chunks" if layers.chunks else "", sentence, marks, CHUNK_COLOURS)
    if layers.entities:
        yield _row("entities", sentence, ((one, one.label_) for one in layers.entities), {})
    if layers.senses:
        names = list(map(sense_name, layers.senses))
        colours = dict.fromkeys(names, SENSE_COLOUR)
        yield _row("senses", sentence, zip(layers.senses, names, strict=True), colours)
        yield _notes(zip(names, map(definition_of, layers.senses), strict=True))
    for frame in layers.frames:
        spans = frame.in_order()
        start = max(sentence.start, spans[0].start - CONTEXT)
        region = doc[start : min(sentence.end, spans[-1].end + CONTEXT)]
        roles = [(span, _role_label(frame, span)) for span in spans]
        colours = {text: ROLE_COLOURS[s.label_] for s, text in roles if s.label_ in ROLE_COLOURS}
        yield _row(frame.roleset, region, roles, colours)
        yield _notes([(frame.roleset, frame.definition)])


def as_html(doc: Doc) -> str:
    return "".join(SENTENCE.format("".join(_rows(doc, one))) for one in by_sentence(doc))


def render(docs: Doc | Iterable[Doc], *, page: bool = False) -> str:
    """The chunks, senses and frames as HTML, which a notebook displays.

    page: make a whole, self-contained page.
    """
    body = "".join(map(as_html, [docs] if isinstance(docs, Doc) else docs))
    return Html(PAGE_START + body + PAGE_END if page else body)
