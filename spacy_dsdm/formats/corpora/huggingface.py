"""Rows of tokens and tags, as Hugging Face's datasets are saved in JSON."""

import re
from collections.abc import Iterator
from typing import Any

from ...io.decoding import TextFile
from .common.class_names import INFO_FILES, LIST_FILES, Names, described_names, names_beside
from .common.reader import (
    Options,
    Preview,
    Record,
    Remarks,
    json_records,
    objects,
    require_text,
)
from .common.span_labels import holds_span_labels, lacks_prefixes, read_spans
from .sentence import Sentence, unless_missing

COMPANIONS = re.compile(rf"(^|[/\\])({'|'.join(map(re.escape, INFO_FILES + LIST_FILES))})$")
WORD_KEYS = ("tokens", "words")
# In the order of a column file: chunks come before entities.
SPAN_KEYS = ("chunk_tags", "ner_tags", "ner")
TAG_KEYS = ("pos_tags", "xpos", "pos", "upos")
EITHER_KEYS = ("tags", "labels")
KEYS = (*SPAN_KEYS, *EITHER_KEYS, *TAG_KEYS)
# These can be left out, and a bare list of names is not theirs.
LESSER_KEYS = ("chunk_tags", *TAG_KEYS)
ADVICE = (
    "holds numbers, and the file does not name them. Put the dataset's dataset_info.json beside "
    'it, or a labels.json that lists the names in order, such as ["O", "B-PER", "I-PER"]'
)


def recognises(preview: Preview) -> bool:
    return any(
        {"features", "rows"} <= record.keys()
        or (
            any(isinstance(word, str) for word in _words(record) or ())
            and any(isinstance(record.get(key), list) for key in KEYS)
        )
        for record in preview.records
    )


def read(file: TextFile, options: Options) -> Iterator[Sentence]:
    rows, described = _read_rows(file)
    if not rows:
        return
    columns = _read_columns(file, rows, described, options)
    values = {key: [label for labels in columns[key] for label in labels] for key in columns}
    spans = [
        key
        for key in columns
        if key in SPAN_KEYS or (key in EITHER_KEYS and holds_span_labels(values[key]))
    ]
    tags = next((key for key in columns if key not in spans), None)
    layers = ("chunks", "entities") if "chunk_tags" in spans else ("chunks",)
    bare = {key: lacks_prefixes(values[key]) for key in spans}
    for i, (line, row) in enumerate(rows):
        words = [require_text(file, line, word).strip() or word for word in _words(row) or ()]
        if not all(words):
            raise file.error(line, "a token is empty")
        sentence = Sentence(words, tags=unless_missing(columns[tags][i]) if tags else None)
        for layer, key in zip(layers, spans, strict=False):
            chunks = read_spans(file, [line] * len(words), columns[key][i], bare[key])
            setattr(sentence, layer, chunks)
        yield sentence


def _words(row: Record) -> list[Any] | None:
    return next((row[key] for key in WORD_KEYS if isinstance(row.get(key), list)), None)


def _read_rows(file: TextFile) -> tuple[list[tuple[int, Record]], Record]:
    """The rows that have words. The dataset viewer's pages also describe their columns."""
    rows, described = [], {}
    for line, record in json_records(file):
        page = [record]
        if {"features", "rows"} <= record.keys():
            features = objects(file, line, record, "features")
            described = {str(feature.get("name")): feature.get("type") for feature in features}
            page = [item.get("row", {}) for item in objects(file, line, record, "rows")]
        for row in page:
            if not isinstance(row, dict) or _words(row) is None:
                raise file.error(line, "the row has no list of tokens")
            rows += [(line, row)] if _words(row) else []
    return rows, described


def _read_columns(
    file: TextFile, rows: list[tuple[int, Record]], described: Record, options: Options
) -> dict[str, list[list[str]]]:
    keys = [key for key in KEYS if any(isinstance(row.get(key), list) for _, row in rows)]
    first_line, remarks, columns = rows[0][0], Remarks(file), {}
    if not keys:
        raise file.error(first_line, f"expected a list of tags under one of {', '.join(KEYS)}")
    for key in keys:
        labels = [(line, _labels(file, line, row, key)) for line, row in rows]
        is_numbered = any(type(label) is int for _, own in labels for label in own)
        is_main = key not in LESSER_KEYS or len(keys) == 1
        names = described_names(described, key)
        if is_numbered and not names:
            names = names_beside(file, key, options, is_main)
        if names or not is_numbered:
            columns[key] = [[_name(file, line, x, names) for x in own] for line, own in labels]
        elif not is_main and (columns or key != keys[-1]):
            remarks.add(first_line, f"left out {key}, which holds numbers that have no names")
        else:
            raise file.error(first_line, f"{key} {ADVICE}")
    remarks.warn()
    return columns


def _labels(file: TextFile, line: int, row: Record, key: str) -> list[Any]:
    labels, n_words = row.get(key), len(_words(row) or ())
    if not isinstance(labels, list) or len(labels) != n_words:
        raise file.error(line, f"expected a list of {n_words} {key}, one for each token")
    return labels


def _name(file: TextFile, line: int, label: Any, names: Names) -> str:
    if type(label) is int and label not in names:
        raise file.error(line, f"the tag {label} is not among the {len(names)} that have names")
    return require_text(file, line, names[label] if type(label) is int else label).strip()
