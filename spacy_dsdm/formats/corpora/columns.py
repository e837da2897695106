"""CoNLL column files: a token a line, a blank line after each sentence."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, takewhile

from ...io.decoding import Line, TextFile
from ...io.fields import split_fields
from ...io.limits import MAX_TITLE_LINES
from ...tasks.chunks.iob import SPAN_LABEL, Chunk
from .common.column_layout import (
    IGNORED,
    PLACEHOLDERS,
    WHOLE_NUMBER,
    infer_layout,
    is_header,
    parse_layout,
)
from .common.lookalikes import describe_lookalike
from .common.reader import Options, Preview
from .common.span_labels import lacks_prefixes, read_spans
from .sentence import Sentence, unless_missing

DOCUMENT_START = "-DOCSTART-"
# Layouts are inferred from this many sentences.
SAMPLE_SIZE = 2000

METADATA = re.compile(r"#\s*[\w.:-]+( \w+)? = ")
LABEL_STUDIO_ROW = re.compile(r"(\S+) (-X-) (_) ([BI]-.+)")


@dataclass
class _Rows:
    """One sentence's lines, split into fields."""

    starts_document: bool
    numbers: list[int] = field(default_factory=list)
    fields: list[list[str]] = field(default_factory=list)

    def drop(self, n_lines: int) -> None:
        del self.numbers[:n_lines], self.fields[:n_lines]


def recognises(preview: Preview) -> bool:
    return describe_lookalike(preview) is None


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    layout = parse_layout(options.columns) if options.columns else None
    width = len(layout) if layout else _commonest_width(file)
    sentences = list(_group_rows(file, width))
    header = _remove_heading(file, sentences, width, layout)
    if not sentences:
        return
    if not layout:
        _require_numbers(file, sentences, width)
    layout = layout or _sample_layout(sentences, width, header)
    bare = {
        role
        for i, role in enumerate(layout)
        if role in ("chunk", "entity")
        and lacks_prefixes(row[i] for rows in sentences for row in rows.fields if len(row) == width)
    }
    for rows in sentences:
        _remove_comments(rows, layout)
        if rows.fields:
            yield _build_sentence(file, rows, layout, bare)


def _split(line: str, width: int | None = None) -> list[str]:
    """Label Studio leaves the spaces in a label's name."""
    if " -X- _ " in line and (match := LABEL_STUDIO_ROW.fullmatch(line)):
        return list(match.groups())
    return split_fields(line, width)


def _commonest_width(file: TextFile) -> int:
    lines = (line for _, line in file.lines() if not line.startswith(("#", DOCUMENT_START)))
    widths = Counter(len(_split(line)) for line in islice(lines, 10 * SAMPLE_SIZE))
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
                rows.fields.append(_split(line, width))
        if rows.fields:
            yield rows
            rows = _Rows(starts_document=False)


def _sample_layout(sentences: list[_Rows], width: int, header: list[str]) -> list[str]:
    sample = [[row for row in rows.fields if len(row) == width] for rows in sentences[:SAMPLE_SIZE]]
    uncommented = [[row for row in rows if row[0] != "#"] for rows in sample]
    sample = uncommented if any(uncommented) else sample
    return infer_layout(sample, header) if any(sample) else ["word"] + [IGNORED] * (width - 1)


def _require_numbers(file: TextFile, sentences: list[_Rows], width: int) -> None:
    """If the first column counts the words, a damaged number must not make it the words."""
    firsts = [
        (number, row[0], place)
        for rows in sentences[:SAMPLE_SIZE]
        for place, (number, row) in enumerate(
            (number, row)
            for number, row in zip(rows.numbers, rows.fields, strict=True)
            if len(row) == width > 2 and not row[0].startswith("#")
        )
    ]
    n_counted = sum(value == str(place + 1) for _, value, place in firsts)
    if 2 * n_counted >= len(firsts) and n_counted > (width < 4):
        for number, value, place in firsts:
            if not WHOLE_NUMBER.fullmatch(value):
                raise file.error(number, f"expected word number {place + 1}, found {value[:60]!r}")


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
        is_data = not _is_comment(fields, layout) and (
            _fits(fields, layout) or _is_broken_data(fields, width, annotations)
        )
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


def _is_comment(fields: list[str], layout: list[str]) -> bool:
    """`#` is also a token, so only a line that cannot be data is a comment."""
    return fields[0].startswith("#") and not _fits(fields, layout) and fields[:2] != ["#", "#"]


def _remove_comments(rows: _Rows, layout: list[str]) -> None:
    rows.drop(len(list(takewhile(lambda fields: _is_comment(fields, layout), rows.fields))))


def _build_sentence(file: TextFile, rows: _Rows, layout: list[str], bare: set[str]) -> Sentence:
    for number, fields in zip(rows.numbers, rows.fields, strict=True):
        if len(fields) != len(layout):
            raise file.error(
                number, f"expected {len(layout)} columns ({', '.join(layout)}), found {len(fields)}"
            )
    if len(layout) == 1:
        raise file.error(rows.numbers[0], "expected a word and its labels, between spaces or tabs")
    layers = dict(zip(layout, map(list, zip(*rows.fields, strict=True)), strict=True))

    def spans(role: str) -> list[Chunk] | None:
        return (
            read_spans(file, rows.numbers, layers[role], role in bare) if role in layers else None
        )

    def values(role: str) -> list[str] | None:
        return unless_missing(["_" if v in PLACEHOLDERS else v for v in layers.get(role, [])])

    return Sentence(
        words=layers["word"],
        tags=values("tag"),
        lemmas=values("lemma"),
        chunks=spans("chunk"),
        entities=spans("entity"),
        document="" if rows.starts_document else None,
    )
