"""Columns that give spans as one label a token."""

from collections.abc import Iterable, Sequence

from ....io.decoding import TextFile
from ....tasks.chunks.iob import SPAN_LABEL, Chunk, chunks_from_labels

ENTITY_TYPES = frozenset("PER PERSON LOC ORG OTH MISC GPE".split())


def holds_span_labels(column: Sequence[str]) -> bool:
    """Half is enough, so that a mistyped label is reported and not taken for a tag."""
    values = set(column)
    if values <= set("BIMESLUO"):
        return True
    # Lone letters are common part-of-speech tags.
    labels = {v for v in values if SPAN_LABEL.fullmatch(v) and (v == "O" or len(v) > 1)}
    return 2 * sum(value in labels for value in column) >= len(column)


def lacks_prefixes(column: Iterable[str]) -> bool:
    """Whether labels are bare types, as in `Paris LOC`."""
    return not any(SPAN_LABEL.fullmatch(value) for value in set(column) - {"O"})


def is_nested(inner: Sequence[str], outer: Sequence[str]) -> bool:
    """Whether a column has entities inside another's, as in GermEval, and not beside chunks."""
    inner_types, outer_types = (
        {label[2:] for label in set(column)} - {""} for column in (inner, outer)
    )
    around = [outside != "O" for inside, outside in zip(inner, outer, strict=True) if inside != "O"]
    return bool(outer_types & (inner_types | ENTITY_TYPES)) and sum(around) >= 0.9 * len(around)


def read_spans(
    file: TextFile, numbers: Sequence[int], labels: Sequence[str], bare: bool = False
) -> list[Chunk]:
    """numbers: each label's line."""
    if bare:
        labels = [label if label == "O" else f"I-{label}" for label in labels]
    try:
        return chunks_from_labels(labels)
    except ValueError as error:
        index = next(i for i, label in enumerate(labels) if not SPAN_LABEL.fullmatch(label))
        raise file.error(numbers[index], str(error)) from None
