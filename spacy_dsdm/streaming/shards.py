"""The unit of work, which is the same wherever it is done."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..io.texts.records import Item, Record

# A fraction of a second's work: enough to hide the cost of sending it.
SHARD_CHARACTERS = 100_000
SHARD_ITEMS = 1000

Shard = list[Item]


class Annotated(NamedTuple):
    """A shard in its output format."""

    content: bytes
    n_docs: int
    n_tokens: int
    faults: list[str]


def count_characters(items: Iterable[Item]) -> int:
    return sum(len(item.text) for item in items if isinstance(item, Record))


def cut_shards(items: Iterable[Item]) -> Iterator[Shard]:
    shard: Shard = []
    length = 0
    for item in items:
        shard.append(item)
        length += count_characters([item])
        if length >= SHARD_CHARACTERS or len(shard) >= SHARD_ITEMS:
            yield shard
            shard, length = [], 0
    if shard:
        yield shard
