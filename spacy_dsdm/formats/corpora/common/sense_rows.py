"""Senses as rows of text, target and sense."""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from ....errors import CorpusWarning
from ....io.decoding import TextFile
from ..sentence import Sentence
from .reader import require_text
from .samples import add_text, label_target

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
# A letter or digit of a script that puts spaces between its words.
SPACED = r"[^\W_\u0e00-\u0eff\u3040-\u9fff]"
# Each stands for one character, so that offsets into the text still hold.
ALIKE = str.maketrans("’‘‐‑–", "''---")

# A row's first line, and its values by field.
Row = tuple[int, dict[str, Any]]


def name_fields(names: Iterable[str]) -> list[str]:
    """A field's own name wins over a synonym in another column."""
    names = [name.strip().lower() for name in names]
    fields = [FIELDS.get(name, "") for name in names]
    return [f if f == name or f not in names else "" for f, name in zip(fields, names, strict=True)]


def read_rows(file: TextFile, rows: Iterable[Row], lang: str) -> Iterator[Sentence]:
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
    text = str(value) if isinstance(value, int | float) else value
    return "" if text is None else unicodedata.normalize("NFC", require_text(file, line, text))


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
