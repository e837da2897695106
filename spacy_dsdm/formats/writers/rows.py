"""A Doc as the rows of a table."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from spacy.tokens import Doc, Span

from ...display.sentences import by_sentence, sense_name, sentence_words
from ...doc.chunks import chunks_of
from ...doc.entities import has_entities, scored_entities
from ...doc.frames import Frame, get_frames
from ...doc.senses import definition_of, synset_of
from ...doc.span_groups import find_group
from ...errors import DsdmError
from ...tasks.layers import EVENTS_KEY, ROLES_KEY, SENSES_KEY
from ...tasks.roles.frames import CONTINUATION
from ..texts.records import Record
from .event_rows import AND, EVENT_COLUMNS, ID_COLUMNS, TRIPLE_COLUMNS, find_events, find_triples
from .objects import scored
from .writer import id_text, one_line

NUMBERED = tuple(f"ARG{number}" for number in range(6))
MODIFIERS = {
    "ARGM-TMP": "when",
    "ARGM-LOC": "where",
    "ARGM-MNR": "how",
    **dict.fromkeys(("ARGM-CAU", "ARGM-PRP", "ARGM-PNC"), "why"),
    "ARGM-NEG": "negation",
    "ARGM-MOD": "modal",
}
# Between the pieces of one argument.
GAP = " … "
# Each row repeats its sentence, so of a longer one it has only this many tokens on each side.
CONTEXT = 150

Row = dict[str, Any]
# A span, and the cells that describe it.
Found = tuple[Span, Row]


@dataclass(frozen=True)
class RowFormat:
    own_columns: tuple[str, ...]
    find: Callable[[Doc], Iterator[Found]]
    source: Callable[[Doc], object] = lambda doc: doc
    """What the rows are made of, or None if no component wrote that."""
    component: str = ""

    @property
    def columns(self) -> tuple[str, ...]:
        return ("id", "sentence", *self.own_columns, "start_char", "end_char")

    def require_component(self, probe: Doc) -> None:
        if self.source(probe) is None:
            raise DsdmError(f"These rows need the {self.component} component, which is not in use.")

    def rows(self, doc: Doc, record: Record) -> Iterator[Row]:
        """Every row has every column, in order. An empty cell is None."""
        offset = record.part.start_char if record.part else 0
        sentence_of = _sentence_finder(doc)
        for span, cells in self.find(doc):
            row = dict.fromkeys(self.columns) | {
                k: v
                for k, v in cells.items()
                if k in self.own_columns and not (isinstance(v, str) and not v)
            }
            for column in ID_COLUMNS:
                if (predicate := row.get(column)) is not None:
                    row[column] = f"{id_text(record.id)}#{offset + predicate.start_char}"
            row |= {"id": record.id, "sentence": sentence_of(span)}
            yield row | {"start_char": offset + span.start_char, "end_char": offset + span.end_char}


def _sentence_finder(doc: Doc) -> Callable[[Span], str]:
    words = [token.text_with_ws for token in doc]
    bounds: dict[int, tuple[int, int]] = {}
    for sentence in sentence_words(doc):
        first, end = sentence[0].i, sentence[-1].i + 1
        bounds.update(dict.fromkeys(range(first, end), (first, end)))

    def sentence_of(span: Span) -> str:
        first, last = bounds.get(span.start, (span.start, span.end))
        start, end = max(first, span.start - CONTEXT), min(last, span.end + CONTEXT)
        return one_line("… " * (start > first) + "".join(words[start:end]) + " …" * (end < last))

    return sentence_of


def _text(span: Span) -> str:
    return one_line(span.text)


def _confidence(score: float | None) -> float | None:
    return None if score is None else round(float(score), 4)


def _frames(doc: Doc) -> Iterator[Found]:
    for frame in get_frames(doc):
        cells = {
            "predicate": _text(frame.predicate),
            "roleset": frame.roleset,
            "definition": frame.definition,
            "verbnet": AND.join(frame.verbnet),
            "confidence": _confidence(frame.confidence),
        }
        yield frame.predicate, cells | _arguments(frame)


def _arguments(frame: Frame) -> Row:
    cells: Row = defaultdict(str)
    for span in frame.arguments:
        role = span.label_.removeprefix(CONTINUATION)
        # In "when the rain stopped", the word only joins the clause to another.
        if (
            role in MODIFIERS
            and len(span) == 1
            and span[0].tag_ == "WRB"
            and span[0].head.dep_ != "ROOT"
        ):
            continue
        column = role if role in NUMBERED else MODIFIERS.get(role, "other")
        text = f"{span.label_}: {_text(span)}" if column == "other" else _text(span)
        between = AND if role == span.label_ or column == "other" else GAP
        cells[column] += between + text if cells[column] else text
    return cells


def _chunks(doc: Doc) -> Iterator[Found]:
    for span, score in scored(chunks_of(doc)):
        yield span, {"text": _text(span), "label": span.label_, "confidence": _confidence(score)}


def _entities(doc: Doc) -> Iterator[Found]:
    for span, score in scored_entities(doc):
        yield span, {"text": _text(span), "label": span.label_, "confidence": _confidence(score)}


def _senses(doc: Doc) -> Iterator[Found]:
    for span, score in scored(find_group(doc, SENSES_KEY)):
        cells = {"text": _text(span), "lemma": one_line(span.lemma_), "sense": span.kb_id_}
        meaning = {"synset": synset_of(span), "definition": definition_of(span)}
        yield span, cells | meaning | {"supersense": span.label_, "confidence": _confidence(score)}


def _sentences(doc: Doc) -> Iterator[Found]:
    """A text without words has a row too, so that no id is lost."""
    sentences = by_sentence(doc)
    for layers in sentences:
        frames = (f"{frame.roleset}: {_bracketed(frame.in_order())}" for frame in layers.frames)
        cells = {
            "chunks": _bracketed(layers.chunks or []),
            "senses": AND.join(f"{_text(span)}: {sense_name(span)}" for span in layers.senses),
            "frames": AND.join(frames),
            "entities": _bracketed(layers.entities),
        }
        yield doc[layers.words[0].i : layers.words[-1].i + 1], cells
    if not sentences:
        yield doc[0:0], {}


def _bracketed(spans: list[Span]) -> str:
    return " ".join(f"[{span.label_} {_text(span)}]" for span in spans)


ROLE_COLUMNS = (*NUMBERED, *dict.fromkeys(MODIFIERS.values()), "other")
ROW_FORMATS = {
    "frames": RowFormat(
        ("predicate", "roleset", "definition", "verbnet", *ROLE_COLUMNS, "confidence"),
        _frames,
        lambda doc: find_group(doc, ROLES_KEY),
        "srl",
    ),
    "chunks": RowFormat(("text", "label", "confidence"), _chunks, chunks_of, "chunker"),
    "senses": RowFormat(
        ("text", "lemma", "sense", "synset", "definition", "supersense", "confidence"),
        _senses,
        lambda doc: find_group(doc, SENSES_KEY),
        "wsd",
    ),
    "entities": RowFormat(
        ("text", "label", "confidence"), _entities, lambda doc: has_entities(doc) or None, "ner"
    ),
    "events": RowFormat(
        EVENT_COLUMNS, find_events, lambda doc: find_group(doc, EVENTS_KEY), "events"
    ),
    "triples": RowFormat(
        TRIPLE_COLUMNS, find_triples, lambda doc: find_group(doc, EVENTS_KEY), "events"
    ),
}
SENTENCES = RowFormat(("chunks", "senses", "frames"), _sentences)
SENTENCES_WITH_ENTITIES = RowFormat((*SENTENCES.own_columns, "entities"), _sentences)
