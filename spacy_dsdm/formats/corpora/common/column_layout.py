"""Works out what each column of a CoNLL column file holds."""

import re
from collections.abc import Sequence

from ....errors import CorpusError
from .span_labels import holds_span_labels, is_nested

IGNORED = "_"
# What stands in a column that a tool had nothing for.
PLACEHOLDERS = frozenset(("_", "-X-"))
# As a spreadsheet may write it, too.
WHOLE_NUMBER = re.compile(r"\d+(\.0+)?|\d(\.\d+)?E\+\d+")
ROLES = ("word", "tag", "lemma", "chunk", "entity", IGNORED)
HEADINGS = {
    heading: role
    for role, headings in {
        "word": "word words token tokens form text",
        "tag": "tag tags pos xpos upos postag pos_tag pos-tag pos_tags",
        "lemma": "lemma",
        "chunk": "chunk chunks chunk_tag chunk-tag chunk_tags label labels iob bio",
        "entity": "ner ne entity entities ner_tag ner_tags",
        IGNORED: "id index no",
    }.items()
    for heading in headings.split()
}


def parse_layout(columns: str) -> list[str]:
    """The layout that a user gave, such as "word,_,tag,chunk"."""
    layout = [role.strip() for role in columns.split(",")]
    named = [role for role in layout if role != IGNORED]
    if not set(layout) <= set(ROLES) or "word" not in layout or len(set(named)) < len(named):
        raise CorpusError(
            f"The columns {columns!r} must name `word`, and may name each of tag, lemma, chunk "
            "and entity once. Write _ for a column to ignore."
        )
    return layout


def is_header(fields: Sequence[str]) -> bool:
    return all(field.lower() in HEADINGS for field in fields) and any(
        HEADINGS[field.lower()] == "word" for field in fields
    )


def infer_layout(sentences: Sequence[Sequence[Sequence[str]]], header: Sequence[str]) -> list[str]:
    """Roles from the values, since headings such as "tag" and "label" mean many things."""
    columns = list(zip(*(row for rows in sentences for row in rows), strict=True))
    layout = [IGNORED] * len(columns)
    headings = [HEADINGS[heading.lower()] for heading in header]
    if "word" in headings and len(headings) == len(columns):
        word = headings.index("word")
    else:
        word = 1 if len(columns) > 2 and _is_numeric(columns[0]) else 0
        if (
            any("-" in value for value in columns[word])
            and holds_span_labels(columns[word])
            and not holds_span_labels(columns[-1])
        ):
            # The labels come first. Words are the most varied of the rest.
            word = max(range(len(columns) - 1, 0, -1), key=lambda i: len(set(columns[i])))
    layout[word] = "word"
    others = [i for i, column in enumerate(columns) if i != word and not _is_numeric(column)]
    labelled = [i for i in others if holds_span_labels(columns[i])]
    if labelled:
        if not is_nested(columns[labelled[-1]], columns[labelled[0]]):
            layout[labelled[-1]] = "entity"
        layout[labelled[0]] = "chunk"
    plain = [i for i in sorted({*others} - {*labelled}) if not set(columns[i]) <= PLACEHOLDERS]
    if lemma := next((i for i in plain if _resembles(columns[i], columns[word])), None):
        layout[lemma] = "lemma"
        plain.remove(lemma)
    if plain:
        layout[plain[0]] = "tag"
    return layout


def _is_numeric(column: Sequence[str]) -> bool:
    return sum(bool(WHOLE_NUMBER.fullmatch(value)) for value in column) > 0.9 * len(column)


def _resembles(column: Sequence[str], words: Sequence[str]) -> bool:
    pairs = [(value, word) for value, word in zip(column, words, strict=True) if word.isalpha()]
    return 2 * sum(value[:2].lower() == word[:2].lower() for value, word in pairs) > len(pairs)
