"""The training material on disk. A dataset is a folder of shards named NUMBER-TOKENS.spacy."""

from collections.abc import Iterable
from pathlib import Path

import spacy
from spacy.tokens import Doc
from spacy.training.batchers import minibatch_by_words

from spacy_dsdm.doc.docbins import stop_searching_for_plugins, write_docbin
from spacy_dsdm.training.shards import SHARD_WORDS, DocShard

# The teacher's labels. No student learns from the first of its shards.
SILVER = "silver"
N_HELD_OUT = 2

# One vocabulary for all the shards: a new one would cost more than reading does.
NLP = spacy.blank("en")
stop_searching_for_plugins()


def shard_path(dataset: Path, number: int, n_tokens: int) -> Path:
    return dataset / f"{number:04}-{n_tokens}.spacy"


def list_shards(dataset: Path) -> list[DocShard]:
    return [
        DocShard(path, int(path.stem.split("-")[1])) for path in sorted(dataset.glob("*.spacy"))
    ]


def write_dataset(dataset: Path, docs: Iterable[Doc]) -> None:
    """Replaces what the folder holds."""
    for path in dataset.glob("*.spacy"):
        path.unlink()
    for number, some in enumerate(minibatch_by_words(docs, SHARD_WORDS)):
        write_docbin(some, shard_path(dataset, number, sum(map(len, some))))
    print(
        f"{dataset.name}: {sum(one.n_tokens for one in list_shards(dataset)):,} tokens", flush=True
    )
