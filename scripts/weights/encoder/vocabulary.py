"""Chooses the words, affixes and shapes that get a row, and what RoBERTa knows of each word."""

import gzip
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
import torch
import typer
from numpy.typing import NDArray
from spacy.strings import hash_string

from scripts.weights.datasets import NLP
from spacy_dsdm.kernels.core.table import KeyIndex
from spacy_dsdm.kernels.encoder.forward import embedding_keys
from spacy_dsdm.lang import ENGLISH, word_features
from spacy_dsdm.models.sequences import COLUMN, Classes, Hashes
from spacy_dsdm.teacher.transformer import Transformer

# The feature columns that a word's rows come from, and how many rows each has.
FEATURES = {"word": 80_000, "suffix2": 1200, "suffix4": 9000, "prefix3": 5000, "shape": 400}
WORD, SHAPE = 0, 4
N_COMPONENTS = 256
# A word that RoBERTa has whole starts well, however rare it is here.
WHOLE_PIECE_BONUS = 3
FILE = "vocabulary.npz"


def extract(words: Sequence[str]) -> Hashes:
    ids = list(map(hash_string, words))
    strings = dict(zip(ids, words, strict=True))
    return word_features(ENGLISH).extract(np.array(ids, np.uint64), strings)


class Vocabulary:
    """Its first rows are for each feature's unknown values."""

    def __init__(self, folder: Path) -> None:
        self._saved = np.load(folder / FILE)
        self.keys, self.counts = self._saved["keys"], self._saved["counts"]
        self._index = KeyIndex(self.keys)

    @cached_property
    def pretrained(self) -> NDArray[np.float16]:
        """For each row; zeros but for words."""
        return self._saved["pretrained"]

    def rows(self, columns: Hashes, feature: int) -> Classes:
        values = columns[:, COLUMN[list(FEATURES)[feature]]]
        found = self._index.rows(embedding_keys(values, feature))
        return np.where(found, found + len(FEATURES) - 1, feature).astype(np.int32)


def count_tokens(folder: Path) -> Counter[str]:
    runs: Counter[str] = Counter()
    for path in sorted(folder.glob("*.txt.gz")):
        runs.update(gzip.decompress(path.read_bytes()).decode().split())
    tokens: Counter[str] = Counter()
    for run, count in runs.items():
        # The tokenizer is slow, and has nothing to do for most runs.
        is_plain = run.isalpha() and run not in NLP.tokenizer.rules  # type: ignore[union-attr]
        if is_plain or count > 1:
            for token in [run] if is_plain else [one.text for one in NLP.make_doc(run)]:
                tokens[token] += count
    return tokens


def principal_components(rows: torch.Tensor, size: int) -> torch.Tensor:
    """Scaled so that the mean square is 1."""
    rows = rows - rows.mean(0)
    reduced = rows @ torch.linalg.eigh(rows.T @ rows)[1][:, -size:]
    return reduced / reduced.square().mean().sqrt()


def main(corpora: Path, folder: Path) -> None:
    transformer, tokens = Transformer(), count_tokens(corpora / "text")
    pieces = (transformer.tokenizer.decode([i]) for i in range(len(transformer.tokenizer)))
    tokens.update({p[1:]: WHOLE_PIECE_BONUS for p in pieces if p[0] == " " and p[1:].isalpha()})
    words, counts = zip(*tokens.most_common(), strict=True)
    columns, keys, totals, spellings = extract(words), [], [], []
    for feature, (name, size) in enumerate(FEATURES.items()):
        values, firsts, owners = np.unique(
            columns[:, COLUMN[name]], return_index=True, return_inverse=True
        )
        sums = np.bincount(owners, counts)
        # An affix serves the rare words, so each word that has it counts about once.
        votes = sums if feature == WORD else np.bincount(owners, np.log1p(counts))
        kept = (-votes).argsort(kind="stable")[:size]
        keys.append(embedding_keys(values[kept], feature))
        totals.append(sums[kept])
        spellings += [f" {words[i]}" for i in firsts[kept]] if feature == WORD else []
    table = transformer.model.get_input_embeddings().weight
    vectors = torch.stack([table[own].mean(0) for own in transformer.split(spellings)])
    pretrained = np.zeros((len(FEATURES) + sum(map(len, keys)), N_COMPONENTS), np.float16)
    pretrained[len(FEATURES) :][: len(vectors)] = principal_components(vectors, N_COMPONENTS)
    folder.mkdir(parents=True, exist_ok=True)
    row_counts = np.concatenate([np.zeros(len(FEATURES)), *totals])
    np.savez(folder / FILE, keys=np.concatenate(keys), counts=row_counts, pretrained=pretrained)


if __name__ == "__main__":
    typer.run(main)
