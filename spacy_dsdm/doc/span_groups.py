"""Span groups as the one store for a component's spans."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Sequence
from struct import Struct
from typing import Any, NamedTuple

import numpy as np
from spacy.tokens import Doc, Span, SpanGroup, Token

from ..tasks.layers import CHUNKS_KEY, ROLES_KEY, SENSES_KEY
from .compiled.groups import write_groups
from .realign import Kept, is_aligned, realign, unpack

# A token's getter checks every token only in a Doc this short, or a loop over them would be slow.
MAX_TOKENS_TO_CHECK = 1000

# A span's start, end and label id.
Bounds = tuple[int, int, int]
ROW = Struct("3Q")


class WrittenGroup(SpanGroup):
    """A group that remembers its spans' bounds until it is edited.

    Reading a SpanGroup makes a Span object of every member, which costs as much as predicting
    them. Copies and saved Docs hold a plain SpanGroup, and are read the slow way.
    """

    __slots__ = ("rows",)
    rows: bytes | None
    """Each span's Bounds, packed as ROW."""

    def __setitem__(self, i: int, span: Span) -> None:
        self.rows = None
        super().__setitem__(i, span)  # type: ignore[misc]

    def __delitem__(self, i: int) -> None:
        self.rows = None
        super().__delitem__(i)  # type: ignore[misc]

    def from_bytes(self, bytes_data: bytes) -> SpanGroup:
        self.rows = None
        return super().from_bytes(bytes_data)


def write_spans(docs: Sequence[Doc], *arguments: Any) -> None:
    """As the compiled `write_groups`, from its `group_type` on."""
    write_groups(docs, Span, *arguments)


def remembered_rows(group: SpanGroup) -> bytes | None:
    rows = getattr(group, "rows", None)
    # Appending, the one other way to edit a group, changes its length.
    return rows if rows and len(rows) == ROW.size * len(group) else None


def read_bounds(group: SpanGroup) -> Iterable[Bounds]:
    if rows := remembered_rows(group):
        return ROW.iter_unpack(rows)
    return [(span.start, span.end, span.label) for span in group]


def find_group(doc: Doc, usual_key: str, for_token: bool = False) -> SpanGroup | None:
    """The group under the usual key, or else the first that such a component wrote elsewhere."""
    others = (key for key, group in doc.spans.items() if group.attrs.get("kind") == usual_key)
    key = usual_key if usual_key in doc.spans else next(others, None)
    return None if key is None else stored_spans(doc, key, for_token)


class _Order(NamedTuple):
    """Some of a group's spans, by where they start."""

    group: SpanGroup
    size: int
    starts: list[int]
    places: list[int]

    def holds_near(self, rank: int) -> bool:
        """Whether the group is still as it was, judged by a few of its spans."""
        return self.size == len(self.group) and all(
            self.group[self.places[i]].start == self.starts[i]
            for i in {0, rank - 1, rank, len(self.starts) - 1}
            if 0 <= i < len(self.starts)
        )


_recent_orders: deque[tuple[int, _Order]] = deque(maxlen=8)


def places_before(group: SpanGroup, token: int, label: int = 0) -> tuple[list[int], int]:
    """The spans' places in the order of the text, and how many of them start before the token.

    A user may have put the group in any order. label: only the spans that have it.
    """
    for own_label, order in tuple(_recent_orders)[::-1]:
        is_same = order.group is group and own_label == label
        if is_same and order.holds_near(rank := bisect_left(order.starts, token)):
            return order.places, rank
    bounds = enumerate(read_bounds(group))
    pairs = sorted((start, place) for place, (start, _, own) in bounds if label in (0, own))
    order = _Order(group, len(group), [pair[0] for pair in pairs], [pair[1] for pair in pairs])
    _recent_orders.append((label, order))
    return order.places, bisect_left(order.starts, token)


def span_at(group: SpanGroup | None, token: Token) -> Span | None:
    """In a group whose spans do not overlap."""
    if not group:
        return None
    places, rank = places_before(group, token.i + 1)
    return span if rank and token.i < (span := group[places[rank - 1]]).end else None


def _checksum(doc: Doc) -> int:
    return int(np.add.reduce(doc.to_array("ORTH")))


def stored_spans(doc: Doc, key: str, for_token: bool = False) -> SpanGroup:
    """The group, repaired first if tokens have been merged or split since it was written."""
    group = doc.spans[key]
    if group.attrs.get("n_tokens") == len(doc) and (
        (for_token and len(doc) > MAX_TOKENS_TO_CHECK)
        or group.attrs.get("checksum") == _checksum(doc)
    ):
        return group
    spans = unpack(group)
    if is_aligned(doc, spans):
        group.attrs.update(n_tokens=len(doc), checksum=_checksum(doc))
    else:
        replace_group(doc, group, realign(doc, spans))
    return doc.spans[key]


def mend_groups(doc: Doc) -> None:
    """Repair every group. Other components' spans may overlap, so each grows by itself."""
    for key, group in list(doc.spans.items()):
        if key in (CHUNKS_KEY, SENSES_KEY, ROLES_KEY) or "checksum" in group.attrs:
            stored_spans(doc, key)
        elif not is_aligned(doc, spans := unpack(group)):
            filled = [(i, span) for i, span in enumerate(spans) if span.start < span.end]
            replace_group(doc, group, {i: span.covering(doc) for i, span in filled})


def replace_group(doc: Doc, group: SpanGroup, kept: Kept) -> None:
    key = next(key for key, other in doc.spans.items() if other is group)
    doc.spans[key] = remake_group(doc, group, kept)


def remake_group(doc: Doc, group: SpanGroup, kept: Kept) -> SpanGroup:
    """A group like the old one, of some of its spans as they lie in `doc`, with their scores."""
    attrs = dict(group.attrs)
    if "checksum" in attrs:
        attrs.update(n_tokens=len(doc), checksum=_checksum(doc))
    if len(group) and len(attrs.get("scores", ())) == len(group):
        attrs["scores"] = np.asarray(attrs["scores"])[list(kept)]
    return SpanGroup(doc, name=group.name, attrs=attrs, spans=list(kept.values()))
