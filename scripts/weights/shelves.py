"""The training material on disk. A shelf is a folder of DocBins, each named NUMBER-TOKENS.spacy."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import spacy
import srsly
from spacy.tokens import Doc, DocBin
from spacy.training.batchers import minibatch_by_words

from spacy_dsdm.components.training.shards import SHARD_WORDS
from spacy_dsdm.io.corpora.docbin import write_docbin

# The teacher's labels. No student learns from the first of its shards.
SILVER = "silver"
N_HELD_OUT = 2

# One vocabulary for all the shards: a new one would cost more than reading does.
NLP = spacy.blank("en")
# Otherwise srsly searches every installed package, for each span group that it reads or writes.
srsly.msgpack.msgpack_decoders.entry_points = srsly.msgpack.msgpack_encoders.entry_points = False


class Volume(NamedTuple):
    path: Path
    number: int
    n_tokens: int

    def read(self) -> list[Doc]:
        return list(DocBin().from_disk(self.path).get_docs(NLP.vocab))


def path_for(shelf: Path, number: int, n_tokens: int) -> Path:
    return shelf / f"{number:04}-{n_tokens}.spacy"


def volumes(shelf: Path) -> list[Volume]:
    return [Volume(path, *map(int, path.stem.split("-"))) for path in sorted(shelf.glob("*.spacy"))]


def stock(shelf: Path, docs: Iterable[Doc]) -> None:
    """Replaces what the shelf holds."""
    for volume in volumes(shelf):
        volume.path.unlink()
    for number, some in enumerate(minibatch_by_words(docs, SHARD_WORDS)):
        write_docbin(some, path_for(shelf, number, sum(map(len, some))))
    print(f"{shelf.name}: {sum(one.n_tokens for one in volumes(shelf)):,} tokens", flush=True)
