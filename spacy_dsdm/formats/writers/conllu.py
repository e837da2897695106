"""CoNLL-U, with the chunks, senses and frames in the last column."""

import re
from collections.abc import Iterator
from urllib.parse import quote

from spacy.tokens import Doc, Span, Token

from ...display.sentences import SentenceView, by_sentence, sense_name
from ..texts.records import Record
from .conll import chunk_labels
from .writer import Writer, id_comment, id_text, one_line

RESERVED = re.compile(r"[%|=,\s]")


class ConlluWriter(Writer):
    endings = (".conllu",)

    def render(self, doc: Doc, record: Record) -> str:
        stem = "_".join(id_text(record.id).split())
        if record.part and record.part.number:
            stem += f"-{record.part.number + 1}"
        chunks = chunk_labels(doc)
        sentences = "".join(
            f"# sent_id = {stem}-{number}\n{''.join(_lines(doc, layers, chunks))}\n"
            for number, layers in enumerate(by_sentence(doc), 1)
        )
        # The format allows no comment without a sentence.
        return sentences and id_comment(record, "newdoc id") + sentences


def _lines(doc: Doc, layers: SentenceView, chunks: list[str]) -> Iterator[str]:
    words = layers.words
    numbers = {token.i: number for number, token in enumerate(words, 1)}
    notes = _notes(doc, layers, chunks, numbers)
    yield f"# text = {one_line(doc[words[0].i : words[-1].i + 1].text)}\n"
    for token, (head, relation) in zip(words, _arcs(words, numbers), strict=True):
        features = "|".join(sorted(str(token.morph).split("|"), key=str.lower))
        fields = (
            *(str(numbers[token.i]), token.text, token.lemma_, token.pos_, token.tag_, features),
            *(head, relation, "", "|".join(notes[token.i])),
        )
        yield "\t".join(one_line(field) or "_" for field in fields) + "\n"


def _arcs(words: list[Token], numbers: dict[int, int]) -> Iterator[tuple[str, str]]:
    """Other parsers may hang a word on white space, or make that the root."""
    root = None
    for token in words:
        if not token.dep:
            yield "", ""
        elif head := next((numbers[t.i] for t in token.ancestors if t.i in numbers), None):
            yield str(head), token.dep_
        elif root:
            yield str(root), "dep"
        else:
            root = numbers[token.i]
            yield "0", "root"


def _notes(
    doc: Doc, layers: SentenceView, chunks: list[str], numbers: dict[int, int]
) -> dict[int, list[str]]:
    """Each word's entries in MISC, in the order of their names."""
    notes: dict[int, list[str]] = {token.i: [] for token in layers.words}

    def extent(span: Span) -> str:
        inside = [numbers[i] for i in range(span.start, span.end) if i in numbers]
        return f"{_escape(span.label_)}:{inside[0]}-{inside[-1]}" if inside else ""

    for frame in layers.frames:
        if arguments := ",".join(filter(None, map(extent, frame.arguments))):
            notes[frame.predicate.start].append(f"Args={arguments}")
    for i in notes if layers.chunks is not None else ():
        notes[i].append(f"Chunk={_escape(chunks[i])}")
    for frame in layers.frames:
        if frame.roleset:
            notes[frame.predicate.start].append(f"Roleset={_escape(frame.roleset)}")
    for sense in layers.senses:
        for i in filter(notes.__contains__, range(sense.start, sense.end)):
            notes[i].append(f"Sense={_escape(sense_name(sense))}")
    for token in layers.words:
        if not token.whitespace_ and token.i + 1 < len(doc) and not doc[token.i + 1].is_space:
            notes[token.i].append("SpaceAfter=No")
    return notes


def _escape(value: str) -> str:
    return RESERVED.sub(lambda match: quote(match[0]), value)


WRITER = ConlluWriter
