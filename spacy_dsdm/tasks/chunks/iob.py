"""Spans as one label a token: IOB1, IOB2, BIOES, BMES and BILOU."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

SPAN_LABEL = re.compile(r"O|([BIMESLU])(?:[-_](.+))?")
UNTYPED = "CHUNK"


class Chunk(NamedTuple):
    start: int
    end: int
    label: str


@lru_cache(maxsize=1024)
def _split_label(label: str) -> tuple[str | None, str]:
    match = SPAN_LABEL.fullmatch(label)
    if match is None:
        raise ValueError(f"{label!r} is not a span label such as O, B-NP or I-NP")
    return match[1], match[2] or UNTYPED


def chunks_from_labels(labels: Sequence[str]) -> list[Chunk]:
    """Read any of the schemes. As in CoNLL's scorer, a label that continues nothing begins."""
    chunks: list[Chunk] = []
    is_open = False
    for i, label in enumerate(labels):
        part, kind = _split_label(label)
        if part is None:
            is_open = False
            continue
        if is_open and part in "IMEL" and chunks[-1].label == kind:
            chunks[-1] = Chunk(chunks[-1].start, i + 1, kind)
        else:
            chunks.append(Chunk(i, i + 1, kind))
        is_open = part in "BIM"
    return chunks


def iob2_labels(chunks: Iterable[Chunk], n_tokens: int) -> list[str]:
    labels = ["O"] * n_tokens
    for start, end, label in chunks:
        labels[start:end] = [f"B-{label}"] + [f"I-{label}"] * (end - start - 1)
    return labels
