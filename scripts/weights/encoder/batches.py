"""What the encoder reads in a round: a mix of the datasets, varied afresh each time."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from scripts.weights.datasets import SILVER
from scripts.weights.encoder.arrays import TAGS, Arrays, load_arrays
from scripts.weights.encoder.vocabulary import SHAPE, WORD, Vocabulary, extract
from scripts.weights.examples import Datasets
from scripts.weights.rewriting.variations import MINOR_TAGS
from spacy_dsdm.models.sequences import gather_runs

# Each dataset's share of the words, in per cent.
SHARES = {
    SILVER: 71, "treebanks": 9, "treebanks-run-on": 0.5, "treebanks-joined": 0.3, "joined": 0.7,
    "synthetic": 7, "names": 5, "semcor": 3.5, "masc-senses": 1.5, "glosses": 1.5,
}  # fmt: skip
WORDS_PER_BATCH = 2800
LONGEST_SENTENCE = 120
# The shares of sentences under each of RECASINGS.
RECASED = (0.05, 0.012, 0.025)
CONTRACTED = 0.08
# A word that the text has n times is hidden with probability HIDDEN + RARE / (n + 4 * RARE).
HIDDEN, RARE, HIDDEN_IN_NAMES = 0.015, 5, 0.12


class Sampler:
    def __init__(self, folder: Path, n_reads: Counter[str]) -> None:
        """n_reads: how often each shard has been read, which this keeps up."""
        self._data, self._folder, self._n_reads = Datasets(folder), folder / "encoder", n_reads
        self.vocabulary = Vocabulary(self._folder)

    def draw(self, n_words: int, random: np.random.Generator) -> list[Arrays]:
        """The least read shards come first, so labels that arrive meanwhile are used."""
        parts = []
        for name, share in SHARES.items():
            wanted = n_words * share / 100
            shards = self._data.shards(name)
            turns = [self._n_reads[str(one.source)] + random.random() for one in shards]
            for shard in (shards[i] for i in np.argsort(turns)):
                if wanted > random.random() * shard.n_tokens:
                    parts.append(load_arrays(shard, self.vocabulary, self._folder))
                    self._n_reads[str(shard.source)] += 1
                wanted -= shard.n_tokens
        arrays = Arrays.join(parts)
        self._vary(arrays, random)
        batches = list(by_length(arrays, random))
        return [batches[i] for i in random.permutation(len(batches))]

    def _vary(self, arrays: Arrays, random: np.random.Generator) -> None:
        rows, lengths, n_words = arrays.rows, arrays.lengths, len(arrays.rows)
        is_contracted = (arrays.perfects >= 0) & (random.random(n_words) < CONTRACTED)
        is_contracted[lengths.cumsum() - lengths] = False
        # Only after a pronoun or a noun, as people write it.
        can_lean = np.isin(
            arrays.tags, [TAGS.names.index(tag) for tag in ("PRP", "NN", "NNP", "EX")]
        )
        clitic = [self.vocabulary.rows(extract(["'s"]), one)[0] for one in range(rows.shape[1])]
        is_contracted &= np.roll(can_lean, 1)
        rows[is_contracted], arrays.shapes[is_contracted] = clitic, clitic[SHAPE]
        casings = np.searchsorted(np.cumsum(RECASED), random.random(len(lengths))).repeat(lengths)
        is_minor = np.isin(arrays.tags, [TAGS.names.index(tag) for tag in MINOR_TAGS])
        is_minor[lengths.cumsum() - lengths] = False
        is_minor &= (random.random(len(lengths)) < 0.75).repeat(lengths)
        for casing in range(len(RECASED)):
            own = (casings == casing) & ~(is_minor & (casing == len(RECASED) - 1))
            rows[own, SHAPE] = arrays.shapes[own, casing]
        chances = HIDDEN + RARE / (self.vocabulary.counts[rows[:, WORD]] + 4 * RARE)
        chances += HIDDEN_IN_NAMES * (arrays.tags == TAGS.names.index("NNP"))
        rows[random.random(n_words) < chances, WORD] = WORD


def by_length(arrays: Arrays, random: np.random.Generator) -> Iterator[Arrays]:
    """Sentences of one length need no masks."""
    bounds = np.concatenate([[0], arrays.lengths.cumsum()])
    for length in range(1, LONGEST_SENTENCE + 1):
        if len(own := random.permutation(np.flatnonzero(arrays.lengths == length))):
            for some in np.array_split(own, max(1, round(len(own) * length / WORDS_PER_BATCH))):
                yield arrays.take(gather_runs(bounds, some)[0], arrays.lengths[some])
