"""The head for tags, parts of speech, chunks and the tree, after Dozat and Manning 2017."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from ..lang.schemes import ROOT_LABEL
from ..models.labels import Labels
from ..models.sequences import Classes, Floats
from ..tasks.chunks.span_classes import SpanClasses
from ..tasks.parsing.constraints import LabelConstraints
from .modules import BiLstm, Encoded, Head, LayerMix, perceptron
from .trees import best_tree

INPUT, STATE, ARC, RELATION = 320, 384, 192, 128
FARTHEST = 24
DROPOUT = 0.25


class SyntaxScores(NamedTuple):
    """A row for each word. The scores are log probabilities."""

    tags: Floats
    pos: Floats
    chunks: Floats
    relations: Floats
    heads: Classes
    """A root is its own head."""


class SyntaxHead(Head):
    def __init__(
        self,
        width: int,
        tags: Sequence[str],
        pos: Sequence[str],
        chunks: Sequence[str],
        relations: Sequence[str],
    ) -> None:
        super().__init__()
        names = {"tags": tags, "pos": pos, "chunks": chunks, "relations": relations}
        self.settings = {"width": width, **names}
        self.tags, self.pos, self.chunks, self.relations = map(Labels, names.values())
        self.chunk_classes = SpanClasses(self.chunks.names)
        self.all_relations = Labels((ROOT_LABEL, *relations))
        self.constraints = LabelConstraints(relations)
        self._n_classes = [len(tags), len(pos), len(self.chunk_classes)]
        self.mix = LayerMix(width, 0.15)
        self.entrance = perceptron(width, INPUT, 0.15)
        self.lower, self.upper = BiLstm(INPUT, STATE, DROPOUT), BiLstm(STATE, STATE, DROPOUT)
        self.classify = nn.Linear(INPUT + 2 * STATE, sum(self._n_classes))
        self.ends = perceptron(STATE, 2 * ARC + 2 * RELATION, DROPOUT)
        self.bilinear = nn.Linear(ARC, ARC)
        self.distances = nn.Linear(ARC, 2 * FARTHEST + 1)
        self.relate = nn.Sequential(
            perceptron(3 * RELATION, 2 * RELATION, 0.1), nn.Linear(2 * RELATION, len(relations))
        )

    def forward(self, text: Encoded) -> tuple[Sequence[Tensor], Tensor, Tensor]:
        """Scores for the tags, parts of speech and chunks; for each word's head, by its place in
        the sentence; and what `score_relations` needs."""
        entered = self.entrance(self.mix(text.vectors))
        lower = self.lower(entered, text)
        upper = self.upper(lower, text)
        classes = self.classify(torch.cat([entered, lower, upper], dim=1))
        word, head, ends = self.ends(lower + upper).split([ARC, ARC, 2 * RELATION], dim=1)
        arcs = text.pad(self.bilinear(word)) @ text.pad(head).transpose(1, 2)
        places = torch.arange(arcs.shape[1], device=arcs.device)
        # A distance of 0 is the root's.
        distances = (places - places[:, None]).clamp(-FARTHEST, FARTHEST) + FARTHEST
        arcs = arcs + text.pad(self.distances(word)).gather(2, distances.expand_as(arcs))
        arcs = arcs.masked_fill(~text.is_word[:, None], -1e4)[text.is_word]
        return classes.split(self._n_classes, dim=1), arcs, ends

    def score_relations(self, ends: Tensor, heads: Tensor) -> Tensor:
        word, head = ends[:, :RELATION], ends[heads, RELATION:]
        return self.relate(torch.cat([word, head, word * head], dim=1))

    @torch.no_grad()
    def predict(self, text: Encoded) -> SyntaxScores:
        n_words, sizes = len(text.vectors), [*self._n_classes, len(self.relations)]
        scores = [np.empty((n_words, size), np.float32) for size in sizes]
        heads = np.empty(n_words, np.int32)
        for words, batch in text.by_length():
            classes, arcs, ends = self(batch)
            arcs = arcs.log_softmax(1).cpu().numpy()
            own = np.concatenate(
                [a + best_tree(arcs[a:b, : b - a]) for a, b in pairwise(batch.bounds.tolist())]
            )
            heads[words] = words[own]
            found = [*classes, self.score_relations(ends, batch.tensor(own))]
            for whole, part in zip(scores, found, strict=True):
                whole[words] = part.log_softmax(1).cpu().numpy()
        tags, pos, chunks, relations = scores
        return SyntaxScores(tags, pos, chunks, relations, heads)
