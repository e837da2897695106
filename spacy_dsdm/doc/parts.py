"""Cutting a Doc into parts that keep their span groups, which `Span.as_doc` drops."""

from bisect import bisect_right
from collections.abc import Sequence

from spacy.tokens import Doc, Span

from ..errors import DsdmError
from .realign import PREDICATE_ID, Kept, are_frames, unpack
from .span_groups import mend_groups, remake_group


def as_doc(span: Span, *, copy_user_data: bool = False) -> Doc:
    """`span.as_doc()`, with the chunks, senses, frames and other spans that lie inside it.

    A frame whose predicate is inside keeps those of its arguments that are.
    """
    if not isinstance(span, Span):
        raise DsdmError(f"as_doc takes a Span, such as doc[2:5]; received a {type(span).__name__}.")
    return as_docs([span], copy_user_data)[0]


def as_docs(regions: Sequence[Span], copy_user_data: bool = False) -> list[Doc]:
    """For parts of one Doc that are in order and do not overlap, reading that Doc only once."""
    doc = regions[0].doc
    mend_groups(doc)
    attributes = doc._get_array_attrs()
    array = doc.to_array(attributes)
    parts = [
        # spaCy's stub lacks the last two arguments.
        region.as_doc(copy_user_data=copy_user_data, array_head=attributes, array=array)  # type: ignore[call-arg]
        for region in regions
    ]
    starts = [region.start for region in regions]
    for key, group in doc.spans.items():
        spans = unpack(group)
        has_frames = are_frames(spans)
        kept: list[Kept] = [{} for _ in regions]
        predicate_home = None
        for i, span in enumerate(spans):
            number = bisect_right(starts, span.start) - 1
            home = number if number >= 0 and span.end <= regions[number].end else None
            if span.label == PREDICATE_ID:
                predicate_home = home
            if home is not None and (home == predicate_home or not has_frames):
                shift = starts[home]
                kept[home][i] = span.at(parts[home], span.start - shift, span.end - shift)
        for part, own in zip(parts, kept, strict=True):
            part.spans[key] = remake_group(part, group, own)
    return parts
