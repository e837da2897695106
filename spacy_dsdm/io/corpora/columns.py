"""CoNLL column files: a token a line, a blank line after each sentence."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, takewhile

from ...chunks.iob import SPAN_LABEL, Chunk, chunks_from_labels
from ..decoding import Line, TextFile
from ..fields import split_fields
from .column_layout import IGNORED, infer_layout, is_header, parse_layout
from .sentence import Sentence, unless_missing

DOCUMENT_START = "-DOCSTART-"
MAX_TITLE_LINES = 5
# Layouts are inferred from this many sentences.
SAMPLE_SIZE = 2000

METADATA = re.compile(r"#\s*[\w.:-]+( \w+)? = ")


@dataclass
class _Rows:
    """One sentence's lines, split into fields."""

    starts_document: bool
    numbers: list[int] = field(default_factory=list)
    fields: list[list[str]] = field(default_factory=list)

    def drop(self, n_lines: int) -> None:
        del self.numbers[:n_lines], self.fields[:n_lines]


def read_columns(file: TextFile, columns: str | None = None) -> Iterator[Sentence]:
    layout = parse_layout(columns) if columns else None
    width = len(layout) if layout else _commonest_width(file)
    sentences = list(_group_rows(file, width))
    header = _remove_heading(file, sentences, width, layout)
    if not sentences:
        return
    layout = layout or _sample_layout(sentences, width, header)
    bare = {
        role
        for i, role in enumerate(layout)
        if role in ("chunk", "entity") and _lacks_prefixes(sentences, i, width)
    }
    for rows in sentences:
        _remove_comments(rows, layout)
        if rows.fields:
            yield _build_sentence(file, rows, layout, bare)


def _commonest_width(file: TextFile) -> int:
    lines = (line for _, line in file.lines() if not line.startswith(("#", DOCUMENT_START)))
    widths = Counter(len(split_fields(line)) for line in islice(lines, 10 * SAMPLE_SIZE))
    return max(widths, key=lambda width: (widths[width], 1 < width < 5, width), default=2)


def _group_rows(file: TextFile, width: int) -> Iterator[_Rows]:
    rows = _Rows(starts_document=False)
    for block in file.blocks:
        for number, line in block:
            if line.startswith(DOCUMENT_START):
                if rows.fields:
                    yield rows
                rows = _Rows(starts_document=True)
            elif rows.fields or not METADATA.match(line):
                rows.numbers.append(number)
                rows.fields.append(split_fields(line, width))
        if rows.fields:
            yield rows
            rows = _Rows(starts_document=False)


def _sample_layout(sentences: list[_Rows], width: int, header: list[str]) -> list[str]:
    sample = [[row for row in rows.fields if len(row) == width] for rows in sentences[:SAMPLE_SIZE]]
    return infer_layout(sample, header) if any(sample) else ["word"] + [IGNORED] * (width - 1)


def _fits(fields: list[str], layout: list[str]) -> bool:
    return len(fields) == len(layout) and all(
        SPAN_LABEL.fullmatch(value)
        for value, role in zip(fields, layout, strict=True)
        if role in ("chunk", "entity")
    )


def _remove_heading(
    file: TextFile, sentences: list[_Rows], width: int, layout: list[str] | None
) -> list[str]:
    """Drop a title and a header above the data, and return the header's fields."""
    layout = layout or _sample_layout(sentences, width, [])
    annotations = Counter(
        value for rows in sentences[:SAMPLE_SIZE] for row in rows.fields for value in row[1:]
    )
    header: list[str] = []
    titles: list[Line] = []
    i = j = 0
    while i < len(sentences) and not header and len(titles) < MAX_TITLE_LINES:
        rows = sentences[i]
        fields = rows.fields[j]
        is_data = _fits(fields, layout) or _is_broken_data(fields, width, annotations)
        if is_header(fields):
            header = fields
        elif is_data or rows.starts_document:
            break
        elif not fields[0].startswith("#"):
            titles.append((rows.numbers[j], " ".join(fields)))
        i, j = (i, j + 1) if j + 1 < len(rows.fields) else (i + 1, 0)
    del sentences[:i]
    if sentences:
        sentences[0].drop(j)
    if titles and not sentences:
        raise file.error(titles[0][0], "expected a word and its labels, a token a line")
    for number, title in titles:
        file.warn_of_title(number, title)
    return header


def _is_broken_data(fields: list[str], width: int, annotations: Counter[str]) -> bool:
    """Whether a line that does not fit has a tag or a label in it, which a title would not."""
    return len(fields) <= width + 1 and any(
        annotations[value] > 1
        or SPAN_LABEL.fullmatch(value)
        or (value.isupper() and not fields[0].isupper())
        for value in fields[1:]
    )


def _remove_comments(rows: _Rows, layout: list[str]) -> None:
    """`#` is also a token, so only a line that cannot be data is a comment."""

    def is_comment(fields: list[str]) -> bool:
        return fields[0].startswith("#") and not _fits(fields, layout) and fields[:2] != ["#", "#"]

    rows.drop(len(list(takewhile(is_comment, rows.fields))))


def _lacks_prefixes(sentences: list[_Rows], column: int, width: int) -> bool:
    """Whether labels are bare types, as in `Paris LOC`."""
    values = {row[column] for rows in sentences for row in rows.fields if len(row) == width}
    return not any(SPAN_LABEL.fullmatch(value) for value in values - {"O"})


def _build_sentence(file: TextFile, rows: _Rows, layout: list[str], bare: set[str]) -> Sentence:
    for number, fields in zip(rows.numbers, rows.fields, strict=True):
        if len(fields) != len(layout):
            raise file.error(
                number, f"expected {len(layout)} columns ({', '.join(layout)}), found {len(fields)}"
            )
    if len(layout) == 1:
        raise file.error(rows.numbers[0], "expected a word and its labels, between spaces or tabs")
    layers = dict(zip(layout, map(list, zip(*rows.fields, strict=True)), strict=True))

    def read_spans(role: str) -> list[Chunk] | None:
        if role not in layers:
            return None
        labels = layers[role]
        if role in bare:
            labels = [label if label == "O" else f"I-{label}" for label in labels]
        try:
            return chunks_from_labels(labels)
        except ValueError as error:
            index = next(i for i, label in enumerate(labels) if not SPAN_LABEL.fullmatch(label))
            raise file.error(rows.numbers[index], str(error)) from None

    return Sentence(
        words=layers["word"],
        tags=unless_missing(layers.get("tag", [])),
        lemmas=unless_missing(layers.get("lemma", [])),
        chunks=read_spans("chunk"),
        entities=read_spans("entity"),
        document="" if rows.starts_document else None,
    )
