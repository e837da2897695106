"""The unit of work, which is the same wherever it is done."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from ..formats.texts.docs import split_record
from ..formats.texts.leads import with_leads
from ..formats.texts.records import Item, Part, Record

# A fraction of a second's work: enough to hide the cost of sending it.
SHARD_CHARACTERS = 100_000
SHARD_ITEMS = 1000

TextShard = list[Item]


class Annotated(NamedTuple):
    """A shard in its output format."""

    content: bytes
    n_docs: int
    n_tokens: int
    faults: list[str]
    part: Part | None = None


def count_characters(items: Iterable[Item]) -> int:
    return sum(len(item.text) for item in items if isinstance(item, Record))


def part_of(shard: TextShard) -> Part | None:
    return shard[0].part if isinstance(shard[0], Record) else None


def shard_texts(items: Iterable[Item]) -> Iterator[TextShard]:
    """Each part of a long text is a shard of its own."""
    shard: TextShard = []
    length = 0
    parts = (split_record(whole) if isinstance(whole, Record) else [whole] for whole in items)
    for item in with_leads(chain.from_iterable(parts)):
        is_part = part_of([item]) is not None
        if shard and is_part:
            yield shard
            shard, length = [], 0
        shard.append(item)
        length += count_characters([item])
        if is_part or length >= SHARD_CHARACTERS or len(shard) >= SHARD_ITEMS:
            yield shard
            shard, length = [], 0
    if shard:
        yield shard
