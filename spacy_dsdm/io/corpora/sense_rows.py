"""Senses as rows of text, target and sense: CSV as a spreadsheet saves it, or JSON Lines."""

import csv
import io
import json
import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from ...errors import CorpusWarning
from ..decoding import TextFile
from .columns import MAX_TITLE_LINES
from .samples import add_text, label_target
from .sentence import Sentence

REQUIRED = ("text", "target", "sense")
FIELDS = {
    **{name: name for name in (*REQUIRED, "lemma", "start")},
    **{
        "sentence": "text",
        "context": "text",
        "word": "target",
        "label": "sense",
        "senses": "sense",
    },
}
DELIMITERS = ",;\t|"
# A letter or digit of a script that puts spaces between its words.
SPACED = r"[^\W_\u0e00-\u0eff\u3040-\u9fff]"
# Each stands for one character, so that offsets into the text still hold.
ALIKE = str.maketrans("’‘‐‑–", "''---")

# A row's first line, and its values by field.
Row = tuple[int, dict[str, Any]]


def has_sense_header(lines: Iterable[str]) -> bool:
    return any(map(_header, lines))


def read_sense_csv(file: TextFile, lang: str) -> Iterator[Sentence]:
    return _sentences(file, _csv_rows(file), lang)


def read_sense_jsonl(file: TextFile, lang: str) -> Iterator[Sentence]:
    return _sentences(file, _json_rows(file), lang)


def _fields(names: Iterable[str]) -> list[str]:
    """A field's own name wins over a synonym in another column."""
    names = [name.strip().lower() for name in names]
    fields = [FIELDS.get(name, "") for name in names]
    return [f if f == name or f not in names else "" for f, name in zip(fields, names, strict=True)]


def _header(line: str) -> tuple[str, list[str]] | None:
    for delimiter in DELIMITERS:
        fields = _fields(cell.strip().strip('"') for cell in line.split(delimiter))
        if set(REQUIRED) <= set(fields):
            return delimiter, fields
    return None


def _csv_rows(file: TextFile) -> Iterator[Row]:
    head = list(islice(file.lines(), MAX_TITLE_LINES + 1))
    lines = file.text.split("\n")
    first, header = next(((n, h) for n, _ in head if (h := _header(lines[n - 1]))), (0, None))
    if header is None:
        raise file.error(
            head[0][0] if head else 1, "expected a header with the columns text, target and sense"
        )
    delimiter, fields = header
    if repeated := [field for field in fields if field and fields.count(field) > 1]:
        raise file.error(first, f"two columns give the {repeated[0]}")
    for number, title in head:
        if number < first and title.strip(DELIMITERS) and not title.startswith("sep="):
            file.warn_of_title(number, title)
    body = io.StringIO("\n".join(line.rstrip(" ") for line in lines[first:]))
    # Tab-separated files that come from scripts leave their quotation marks unescaped.
    strict = delimiter != "\t"
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = first + 1
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells[len(fields) :]):
                raise file.error(
                    line,
                    f"expected {len(fields)} columns, found {len(cells)}. Put quotation marks "
                    f"around a text that holds {delimiter!r}",
                )
            if any(map(str.strip, cells)) and not _header(delimiter.join(cells)):
                yield line, dict(zip(fields, cells, strict=False))
            line = first + reader.line_num + 1
    except csv.Error as error:
        raise file.error(line, f"not valid CSV ({error}). Check its quotation marks") from None


def _json_rows(file: TextFile) -> Iterator[Row]:
    """One object after another, whether on a line each, indented, or in an array."""
    decoder, between = json.JSONDecoder(strict=False), re.compile(r"[\s,\[\]]*")
    done, line = 0, 1
    while (start := between.match(file.text, done).end()) < len(file.text):  # type: ignore[union-attr]
        line += file.text.count("\n", done, start)
        try:
            record, done = decoder.raw_decode(file.text, start)
        except (ValueError, RecursionError) as error:
            raise file.error(line, f"not valid JSON: {getattr(error, 'msg', error)}") from None
        if not isinstance(record, dict):
            raise file.error(line, "expected an object with text, target and sense")
        yield line, dict(zip(_fields(record), record.values(), strict=True))
        line += file.text.count("\n", start, done)


def _sentences(file: TextFile, rows: Iterable[Row], lang: str) -> Iterator[Sentence]:
    ambiguous = []
    for line, row in rows:
        listed = row.get("sense")
        cells = listed if isinstance(listed, list) else _string(file, line, listed).split("|")
        senses = list(filter(None, (_string(file, line, cell).strip() for cell in cells)))
        text, target, lemma, offset = (
            _string(file, line, row.get(field)) for field in ("text", "target", "lemma", "start")
        )
        for field, value in zip(REQUIRED, (text.strip(), target.strip(), senses), strict=True):
            if not value:
                raise file.error(line, f"the row has no {field}")
        places = _find_target(file, line, text, target.strip(), offset.strip())
        ambiguous += [line] if len(places) > 1 else []
        sentence, edges = Sentence([], spaces=[]), []
        begin, end = places[0]
        for piece in (text[:begin], text[begin:end], text[end:].rstrip()):
            add_text(sentence, piece, lang)
            edges.append(len(sentence.words))
        label_target(sentence, edges[0], edges[1], senses, lemma)
        yield sentence
    if ambiguous:
        warnings.warn(
            f"{file.name}, line {ambiguous[0]}: the target occurs more than once, as in "
            f"{len(ambiguous):,} rows in all, so the first is labelled. To choose another, give "
            "its character offset in a column named start.",
            CorpusWarning,
            stacklevel=2,
        )


def _string(file: TextFile, line: int, value: Any) -> str:
    if isinstance(value, list | dict) or re.search("[\ud800-\udfff]", str(value)):
        raise file.error(line, f"expected text, found {ascii(value)[:60]}")
    return "" if value is None else unicodedata.normalize("NFC", str(value))


def _find_target(
    file: TextFile, line: int, text: str, target: str, offset: str
) -> list[tuple[int, int]]:
    words = r"\s+".join(map(re.escape, target.translate(ALIKE).split()))
    edge = rf"(?!(?<={SPACED}){SPACED})"
    found = re.finditer(edge + words + edge, text.translate(ALIKE), re.IGNORECASE)
    places = [match.span() for match in found]
    if not places:
        raise file.error(
            line, f"the target {target!r} is not in the text. Spell it as the text does"
        )
    chosen = [place for place in places if offset in ("", f"{place[0]}", f"{place[0]}.0")]
    if not chosen:
        raise file.error(
            line, f"the target {target!r} starts at character {places[0][0]}, not at {offset}"
        )
    return chosen
