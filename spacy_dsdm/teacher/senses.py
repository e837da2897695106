"""The head for senses: a word's vector is matched with each of its synsets'."""

import hashlib
from functools import lru_cache

import numpy as np
import torch
from torch import Tensor, nn

from ..models.sequences import Floats
from ..tasks.senses.choices import Choices
from ..tasks.senses.inventory import Inventory
from .modules import Encoded, Head, LayerMix, perceptron

MEANING, HIDDEN = 256, 512


@lru_cache(maxsize=1)
def identify(inventory: Inventory) -> str:
    names = inventory.synset_names.take(inventory.ambiguous_synsets)
    return hashlib.sha256(" ".join(names).encode()).hexdigest()


class WordMeanings(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.mix = LayerMix(width, 0.2)
        self.direct = nn.Linear(width, MEANING)
        self.deep = nn.Sequential(perceptron(width, HIDDEN, 0.2), nn.Linear(HIDDEN, MEANING))

    def forward(self, vectors: Tensor) -> Tensor:
        mixed = self.mix(vectors)
        return self.direct(mixed) + self.deep(mixed)


class SenseHead(Head):
    synsets: Tensor
    """A row for each of `ambiguous_synsets`."""

    def __init__(self, width: int, n_synsets: int, inventory: str, prior: list[float]) -> None:
        """inventory: what `identify` gives. prior: the weights of `prior_terms`."""
        super().__init__()
        self.settings = {
            "width": width, "n_synsets": n_synsets, "inventory": inventory, "prior": prior,
        }  # fmt: skip
        self.words = WordMeanings(width)
        self.register_buffer("synsets", torch.zeros(n_synsets, MEANING))

    @torch.no_grad()
    def score(self, text: Encoded, choices: Choices) -> Floats:
        """For each candidate."""
        meanings = self.words(target_vectors(text, choices))[text.tensor(choices.owners)]
        rows = choices.inventory.ambiguous_rows[choices.senses]
        scores = (meanings * self.synsets[text.tensor(rows)]).sum(1).cpu().numpy()
        terms = choices.inventory.prior_terms(choices.senses, choices.ranks)
        return scores + terms @ np.array(self.settings["prior"], np.float32)


def target_vectors(text: Encoded, choices: Choices) -> Tensor:
    """Of a multiword target: the mean of its first and its last word."""
    edges = choices.expressions.first, choices.expressions.last
    first, last = (text.vectors[text.tensor(edge[choices.targets])] for edge in edges)
    return (first + last) / 2
