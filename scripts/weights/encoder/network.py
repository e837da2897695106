"""The encoder and its heads as they are trained. kernels/encoder computes the same in integers."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import cross_entropy

from scripts.weights.encoder.arrays import ENTITY_CLASSES, RELATIONS, TAGS, Arrays
from scripts.weights.encoder.vocabulary import Vocabulary
from spacy_dsdm.kernels.parsing.arcs import N_DISTANCES
from spacy_dsdm.models.bundled import read_bundled
from spacy_dsdm.models.sequences import UNKNOWN
from spacy_dsdm.tasks.senses.task import wordnet
from spacy_dsdm.teacher.heads import KIND
from spacy_dsdm.teacher.senses import SenseHead

# Of a word's embedding, and of each direction's state.
WIDTH = 128
ARC, LABEL, MEANING = 96, 80, 64
LARGEST_INPUT = 4
# Each head's outputs, side by side in one layer.
OUTPUTS = {
    "tags": len(TAGS),
    "perfects": 1,
    "entities": len(ENTITY_CLASSES),
    "senses": MEANING,
    "ends": 2 * ARC + N_DISTANCES + 2 * LABEL,
}
LOSS_WEIGHTS = {"tags": 1, "heads": 1, "relations": 1, "entities": 1, "senses": 0.5, "perfects": 1}


class Rows(nn.Module):
    """A table of which a batch reads little: pretrained rows, projected, plus what is learned."""

    own: Tensor
    squares: Tensor

    def __init__(self, pretrained: Tensor, width: int, size: float) -> None:
        super().__init__()
        self.pretrained = pretrained
        self.project = nn.Linear(pretrained.shape[1], width, bias=False)
        nn.init.orthogonal_(self.project.weight, size)
        self.register_buffer("own", torch.zeros(len(pretrained), width))
        self.register_buffer("squares", torch.zeros(len(pretrained), 1))

    def forward(self, rows: Tensor) -> Tensor:
        self._read, places = rows.unique(return_inverse=True)
        self._leaf = self.own[self._read].requires_grad_(self.training)
        distinct = self._leaf + self.project(self.pretrained[self._read].float())
        return distinct.index_select(0, places.ravel()).view(*rows.shape, self.own.shape[1])

    def step(self, learn_rate: float, damping: float) -> None:
        """AdaGrad, with one sum of squares for each row."""
        if (gradient := self._leaf.grad) is not None:
            self.squares[self._read] += gradient.square().mean(1, keepdim=True)
            steps = gradient / (self.squares[self._read] + damping).sqrt()
            self.own.index_add_(0, self._read, steps, alpha=-learn_rate)

    def table(self) -> Tensor:
        return self.own + self.project(self.pretrained.float())


class Outcome(NamedTuple):
    loss: Tensor
    n_right: int
    n_known: int


class ContextNetwork(nn.Module):
    def __init__(self, vocabulary: Vocabulary) -> None:
        super().__init__()
        self.words = Rows(torch.from_numpy(vocabulary.pretrained), WIDTH, 0.6)
        self.lower = nn.LSTM(WIDTH, WIDTH, bidirectional=True)
        self.upper = nn.LSTM(2 * WIDTH, WIDTH, bidirectional=True)
        self.heads = nn.Linear(2 * WIDTH, sum(OUTPUTS.values()))
        self.sides = nn.Parameter(torch.zeros(3, LABEL))
        self.labels = nn.Linear(LABEL, len(RELATIONS))
        # The teacher's vectors know the glosses, so a rare sense starts near its kind.
        synsets = read_bundled(
            "en", KIND, lambda state: SenseHead.from_state(state["senses"])
        ).synsets
        self.synsets = Rows((synsets / synsets.std()).half(), MEANING, 0.3)
        self.prior = nn.Parameter(torch.tensor([0.6, -0.3]))

    def encode(self, rows: Tensor) -> Tensor:
        """From (sentences, words, features) to (sentences, words, 2 * WIDTH)."""
        embedded = self.words(rows.transpose(0, 1)).sum(2).clamp(-LARGEST_INPUT, LARGEST_INPUT)
        lower = self.lower(embedded)[0]
        return (lower + self.upper(lower)[0]).transpose(0, 1)

    def forward(self, batch: Arrays) -> dict[str, Outcome]:
        """For sentences of one length."""
        shape = len(batch.lengths), int(batch.lengths[0])
        with torch.autocast("cpu", torch.bfloat16, torch.cpu._is_avx512_bf16_supported()):
            outputs = self.heads(self.encode(_longs(batch.rows).view(*shape, -1)).flatten(0, 1))
        tags, perfects, entities, meanings, ends = outputs.float().split(list(OUTPUTS.values()), 1)
        queries, keys, distances, words, heads = ends.split(
            [ARC, ARC, N_DISTANCES, LABEL, LABEL], 1
        )
        arcs = queries.view(*shape, -1) @ keys.view(*shape, -1).transpose(1, 2)
        arcs = arcs + distances.view(*shape, -1).gather(2, _buckets(shape[1]).expand_as(arcs))
        own = torch.arange(len(tags))
        steps = _longs(batch.heads).clamp_min(0) - own % shape[1]
        hidden = (
            words
            + heads.index_select(0, own + steps)
            + self.sides.index_select(0, steps.sign() + 1)
        )
        return {
            "tags": _choose(tags, batch.tags),
            "heads": _choose(arcs.flatten(0, 1), batch.heads),
            "relations": _choose(self.labels(hidden.relu()), batch.relations),
            "entities": _choose(entities, batch.entities),
            "perfects": _choose(
                torch.cat([torch.zeros_like(perfects), perfects], 1), batch.perfects
            ),
            "senses": self._choose_senses(meanings, batch),
        }

    def _choose_senses(self, meanings: Tensor, batch: Arrays) -> Outcome:
        inventory, targets = wordnet(), np.flatnonzero(batch.senses >= 0)
        gold = batch.senses[targets]
        senses, bounds = inventory.candidates(inventory.entries[gold])
        owners = np.arange(len(targets)).repeat(np.diff(bounds))
        ranks = np.arange(len(senses)) - bounds[owners]
        vectors = self.synsets(_longs(inventory.ambiguous_rows[senses]))
        scores = (meanings.index_select(0, _longs(targets[owners])) * vectors).sum(1)
        priors = torch.from_numpy(inventory.prior_terms(senses, ranks)) @ self.prior
        table = torch.full((len(targets), ranks.max(initial=0) + 1), -1e4)
        table = table.index_put((_longs(owners), _longs(ranks)), scores + priors)
        return _choose(table, gold - senses[bounds[:-1]])


def _longs(values: np.ndarray) -> Tensor:
    return torch.from_numpy(values.astype(np.int64))


def _choose(scores: Tensor, answers: np.ndarray) -> Outcome:
    gold = _longs(answers)
    loss = cross_entropy(scores, gold, ignore_index=UNKNOWN, reduction="sum")
    n_right = 0 if scores.requires_grad else int((scores.argmax(1) == gold).sum())
    return Outcome(loss, n_right, int((answers >= 0).sum()))


def _buckets(n_words: int) -> Tensor:
    """Shape (words, heads)."""
    steps = torch.arange(n_words) - torch.arange(n_words)[:, None]
    lengths = steps.abs()
    buckets = torch.where(lengths <= 8, lengths, ((lengths + 27) // 4).clamp_max(15))
    return N_DISTANCES // 2 + steps.sign() * buckets
