"""A corpus as shards, which are read a few at a time."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import spacy
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from spacy.vocab import Vocab, create_vocab

from ..doc.docbins import write_docbin
from ..errors import DsdmError

SHARD_WORDS = 20_000
# So many words are shuffled together. The memory that training takes follows this.
BLOCK_WORDS = 320_000
MAX_WEIGHT = 1000

Item: TypeAlias = Doc | Example


@dataclass(frozen=True)
class DocShard:
    source: Path | Sequence[Item]
    """A DocBin, or items in memory."""
    n_tokens: int
    transform: Callable[[list[Any]], Iterable[Item]] | None = None
    """Applied to the items each time that they are read."""

    def read(self, vocab: Vocab) -> list[Any]:
        """Docs from a file go into that vocabulary."""
        is_file = isinstance(self.source, Path)
        items = list(DocBin().from_disk(self.source).get_docs(vocab) if is_file else self.source)  # type: ignore[arg-type]
        return list(self.transform(items)) if self.transform else items

    def map(self, transform: Callable[[list[Any]], Iterable[Item]]) -> "DocShard":
        return replace(self, transform=transform)


@dataclass(frozen=True)
class ShardedCorpus:
    shards: Sequence[DocShard]
    weight: float = 1.0

    def blocks(self, seed: int) -> list[list[DocShard]]:
        """Groups of about the same size, each drawn from all over the corpus."""
        n_blocks = math.ceil(sum(shard.n_tokens for shard in self.shards) / BLOCK_WORDS)
        order = np.random.default_rng(seed % 2**64).permutation(len(self.shards))
        groups = np.array_split(order, min(n_blocks, len(order))) if n_blocks else []
        return [[self.shards[number] for number in sorted(group)] for group in groups]


def check_weight(weight: float) -> float:
    if not (isinstance(weight, int | float | np.number) and 0 < weight <= MAX_WEIGHT):
        raise DsdmError(
            f"A corpus's weight must be above 0 and at most {MAX_WEIGHT:,}; received {weight!r}."
        )
    return float(weight)


def new_vocab(lang: str) -> Vocab:
    return create_vocab(lang, spacy.util.get_lang_class(lang or "xx").Defaults)


def read_block(block: Sequence[DocShard], lang: str) -> Iterator[Item]:
    """With a vocabulary of its own, which would otherwise grow with the corpus."""
    vocab = new_vocab(lang)
    return chain.from_iterable(shard.read(vocab) for shard in block)


def shard_corpus(corpus: Iterable[Item], folder: Path | None = None) -> list[DocShard]:
    """Reads the corpus once. Unless it is in memory anyway, or small, it goes to the folder."""
    shards: list[DocShard] = []
    held: list[list[Item]] = []
    n_words = 0
    for items in _group(corpus):
        held.append(items)
        n_words += _count_words(items)
        while folder and held and n_words > BLOCK_WORDS and not isinstance(corpus, Sequence):
            shards.append(_write_items(held.pop(0), folder / f"{len(shards)}.spacy"))
    return shards + [DocShard(items, _count_words(items)) for items in held]


def _count_words(items: Iterable[Item]) -> int:
    return sum(len(item if isinstance(item, Doc) else item.y) for item in items)


def _group(corpus: Iterable[Item]) -> Iterator[list[Item]]:
    items: list[Item] = []
    n_words = 0
    for item in corpus:
        items.append(item)
        n_words += _count_words([item])
        if n_words >= SHARD_WORDS:
            yield items
            items, n_words = [], 0
    if items:
        yield items


def _write_items(items: list[Item], path: Path) -> DocShard:
    docs = [doc for one in items for doc in ([one] if isinstance(one, Doc) else [one.x, one.y])]
    write_docbin(docs, path)
    are_docs = bytes(isinstance(item, Doc) for item in items)
    return DocShard(path, _count_words(items), partial(_pair_again, are_docs))


def _pair_again(are_docs: bytes, docs: list[Doc]) -> list[Item]:
    rest = iter(docs)
    return [next(rest) if is_doc else Example(next(rest), next(rest)) for is_doc in are_docs]
