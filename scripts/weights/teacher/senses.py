"""Trains the teacher's head for senses, on SemCor and WordNet's own tagged sentences.

Most synsets are never tagged. So a synset's vector is made from its gloss, from a vector of its
own, and from those of its relatives, after Bevilacqua and Navigli 2020. Only the sum is saved.
"""

import gc
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import torch
import typer
from numpy.typing import NDArray
from torch import Tensor, nn

from scripts.corpora.wordnet_files import WordNet, read_wordnet
from scripts.weights.teacher.fitting import (
    Corpus,
    encoded,
    fit,
    save_head,
    shuffled,
    standardise,
    start,
)
from spacy_dsdm.models.sequences import Classes, gather_runs
from spacy_dsdm.models.weight_file import State
from spacy_dsdm.tasks.layers import SENSES_KEY
from spacy_dsdm.tasks.senses.expressions import Words
from spacy_dsdm.tasks.senses.gold import number_gold, read_tagged
from spacy_dsdm.tasks.senses.inventory import Inventory
from spacy_dsdm.tasks.senses.task import ENGLISH_NEEDS, Disambiguation
from spacy_dsdm.teacher.modules import quantise
from spacy_dsdm.teacher.senses import (
    MEANING,
    SenseHead,
    WordMeanings,
    identify,
)

TARGETS_PER_BATCH = 256
# Each corpus, and whether its senses are as frequent as in running text.
TRAINING = {"semcor": True, "wngt": False, "wordnet-examples": False}
DEVELOPMENT = ("semeval2007", "masc-senses")
# WordNet's pointers to hypernyms, hyponyms, similar and grouped synsets, and derivations.
RELATIVES = {
    "@": 1.0,
    "@i": 1.0,
    "~": 0.5,
    "&": 1.0,
    "$": 1.0,
    "+": 0.7,
    "\\": 0.7,
    "^": 0.5,
    ";c": 0.5,
}
MOST_RELATIVES = 12
# How much telling a sense from those of other words counts, beside telling it from its own word's.
STRANGERS = 0.3
# The weights of `prior_terms` in training. The head then learns only what they do not say.
PRIOR = [0.35, -0.3]
SYNSET_STEPS = 15


@dataclass
class Targets:
    """A corpus's ambiguous tagged words, and their candidates."""

    vectors: NDArray[np.float16]
    bounds: Classes
    rows: NDArray[np.intp]
    """Each candidate's place among the ambiguous synsets."""
    is_right: NDArray[np.bool_]
    priors: NDArray[np.float32]

    def __len__(self) -> int:
        return len(self.vectors)


def read_targets(corpus: Corpus, synsets: Classes, has_priors: bool = True) -> Targets:
    saved = corpus.folder / f"{corpus.name}.targets.npz"
    if not saved.exists():
        weights, batch = Disambiguation(context=False).bundled(), corpus.gold.layers
        corpus.gold.supply(ENGLISH_NEEDS)
        inventory = weights.inventory
        gold = number_gold(batch, read_tagged(corpus.gold, SENSES_KEY), inventory, corpus.name)
        choices, is_right = weights.gold_choices(Words.read(batch), gold, True, inventory)
        edges = np.stack([choices.expressions.first, choices.expressions.last])[:, choices.targets]
        rows = synsets.searchsorted(inventory.synsets[choices.senses])
        np.savez(
            saved,
            edges,
            choices.bounds,
            rows,
            is_right,
            inventory.prior_terms(choices.senses, choices.ranks),
        )
    (first, last), bounds, rows, is_right, priors = np.load(saved).values()
    vectors, long = corpus.vectors[first], np.flatnonzero(first != last)
    vectors[long] = (vectors[long] + corpus.vectors[last[long]]) / 2
    return Targets(vectors, bounds, rows, is_right, priors * has_priors)


def read_glosses(corpus: Corpus) -> Tensor:
    """For each ambiguous synset: the vector of its first word, and the mean of its whole gloss."""
    saved = corpus.folder / "glosses.means.npy"
    if not saved.exists():
        bounds = corpus.words.bounds.tolist()
        glosses = (corpus.vectors[a:b].astype(np.float32) for a, b in pairwise(bounds))
        np.save(saved, [np.stack([own[0], own.mean(0)]).astype(np.float16) for own in glosses])
    return torch.from_numpy(np.load(saved))


def find_relatives(
    wordnet: WordNet, inventory: Inventory, synsets: Classes
) -> tuple[Tensor, Tensor]:
    """For each of those synsets, padded: the rows that its vector sums, and their weights."""
    n_synsets = len(wordnet.synsets)
    rows = np.zeros((len(synsets), MOST_RELATIVES + 4), np.int64)
    weights = np.zeros(rows.shape, np.float32)
    for place, number in enumerate(synsets.tolist()):
        pointers = {
            to: RELATIVES[by] for by, to in wordnet.synsets[number].pointers if by in RELATIVES
        }
        near = sorted(pointers.items(), key=lambda item: -item[1])[:MOST_RELATIVES]
        supersense, _, family, frames = inventory.classes[:, number].tolist()
        own = [
            (number, 1.0),
            (family, 0.5),
            (n_synsets + supersense, 0.5),
            (n_synsets + 64 + frames, 0.3),
        ]
        own += [(to, weight / len(near) ** 0.5) for to, weight in near]
        rows[place, : len(own)], weights[place, : len(own)] = zip(*own, strict=True)
    return torch.from_numpy(rows), torch.from_numpy(weights)


class Matcher(nn.Module):
    def __init__(self, glosses: Tensor, relatives: tuple[Tensor, Tensor]) -> None:
        super().__init__()
        width = glosses.shape[-1]
        self.words, self.relatives = WordMeanings(width), relatives
        # The upper layers, standardised, of each gloss's first word and of its mean.
        upper = glosses[:, :, -2:].float()
        upper = ((upper - upper.mean(0)) / upper.std(0)).mean(2)
        self.glosses = torch.cat([upper[:, 0], upper[:, 1]], dim=1)
        self.gloss = nn.Linear(2 * width, MEANING, bias=False)
        self.shared = nn.Embedding(int(relatives[0].max()) + 1, MEANING, sparse=True)
        nn.init.zeros_(self.shared.weight)

    def synset_vectors(self, rows: Tensor) -> Tensor:
        relatives, weights = self.relatives[0][rows], self.relatives[1][rows]
        if self.training:
            weights = weights * (torch.rand(weights.shape) > 0.25) / 0.75
        is_used = weights > 0
        distinct, places = relatives[is_used].unique(return_inverse=True)
        starts = is_used.sum(1).cumsum(0) - is_used.sum(1)
        shared = nn.functional.embedding_bag(
            places, self.shared(distinct), starts, mode="sum", per_sample_weights=weights[is_used]
        )
        return (shared + self.gloss(self.glosses[rows])) / MEANING**0.5

    def forward(
        self, targets: Targets, chosen: NDArray[np.intp]
    ) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """Scores, priors, candidates and answers, of shape (targets, all their synsets)."""
        items, bounds = gather_runs(targets.bounds, chosen)
        rows, columns = np.unique(targets.rows[items], return_inverse=True)
        cells = np.arange(len(chosen)).repeat(np.diff(bounds)), columns
        meanings = self.words(torch.from_numpy(targets.vectors[chosen]).float())
        scores = meanings @ self.synset_vectors(torch.from_numpy(rows)).T
        priors = np.zeros(scores.shape, np.float32)
        is_candidate, is_right = np.zeros((2, *scores.shape), bool)
        priors[cells], is_candidate[cells] = targets.priors[items] @ PRIOR, True
        np.logical_or.at(is_right, cells, targets.is_right[items])
        return scores, *map(torch.from_numpy, (priors, is_candidate, is_right))  # type: ignore[return-value]


def measure_loss(matcher: Matcher, targets: Targets, chosen: NDArray[np.intp]) -> Tensor:
    scores, priors, is_candidate, is_right = matcher(targets, chosen)

    def total(values: Tensor, among: Tensor) -> Tensor:
        return values.masked_fill(~among, -1e4).logsumexp(1)

    own = total(scores + priors, is_candidate) - total(scores + priors, is_right)
    return (own + STRANGERS * (scores.logsumexp(1) - total(scores, is_right))).mean()


@torch.no_grad()
def score(matcher: Matcher, targets: Targets) -> float:
    n_right = 0
    for chosen in split(np.arange(len(targets))):
        scores, priors, is_candidate, is_right = matcher(targets, chosen)
        best = (scores + priors).masked_fill(~is_candidate, -1e4).argmax(1, keepdim=True)
        n_right += int(is_right.gather(1, best).sum())
    return n_right / len(targets)


def split(order: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    return np.split(order, range(TARGETS_PER_BATCH, len(order), TARGETS_PER_BATCH))


@torch.no_grad()
def finish(matcher: Matcher, inventory: Inventory) -> State:
    blocks = torch.arange(len(matcher.glosses)).split(4096)
    synsets = torch.cat([matcher.synset_vectors(rows) for rows in blocks])
    head = SenseHead(matcher.glosses.shape[1] // 2, len(synsets), identify(inventory), PRIOR)
    head.words = matcher.words
    state = head.to_state()
    # What every synset shares changes no choice, and would waste the few steps.
    state["parameters"]["synsets"] = quantise(synsets - synsets.mean(0), SYNSET_STEPS)
    return state


def main(corpora: Path, folder: Path, epochs: int = 4, seed: int = 0) -> None:
    random, inventory = start(seed), Disambiguation(context=False).bundled().inventory
    synsets = inventory.ambiguous_synsets
    relatives = find_relatives(read_wordnet(corpora / "wordnet-3.0"), inventory, synsets)
    matcher = Matcher(read_glosses(Corpus(folder, "glosses")), relatives)
    standardise(matcher.words.mix, Corpus(folder, "semcor"))
    training = [
        read_targets(one, synsets, TRAINING[one.name]) for one in encoded(folder, *TRAINING)
    ]
    development = {one.name: read_targets(one, synsets) for one in encoded(folder, *DEVELOPMENT)}
    plan = [
        shuffled(
            [(one, b) for one in training for b in split(random.permutation(len(one)))], random
        )
        for _ in range(epochs)
    ]
    fit(
        matcher,
        plan,
        lambda batch: measure_loss(matcher, *batch),
        lambda: {name: score(matcher, targets) for name, targets in development.items()},
        learn_rate=1e-3,
        decay=0.1,
        sparse_rate=0.08,
    )
    save_head(finish(matcher, inventory), folder, "senses")


if __name__ == "__main__":
    gc.disable()  # Millions of long-lived objects, and no cycles worth collecting.
    typer.run(main)
