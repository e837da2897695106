"""The head for named entities."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

from ..models.labels import Labels
from ..models.sequences import Floats
from ..tasks.chunks.span_classes import SpanClasses
from .modules import BiLstm, Encoded, Head, LayerMix, perceptron

STATE = 320
DROPOUT = 0.25


class EntityHead(Head):
    def __init__(self, width: int, types: Sequence[str]) -> None:
        super().__init__()
        self.settings = {"width": width, "types": types}
        self.types = Labels(types)
        self.classes = SpanClasses(self.types.names)
        self.mix = LayerMix(width, 0.15)
        self.entrance = perceptron(width, STATE, 0.15)
        self.context = BiLstm(STATE, STATE, DROPOUT)
        self.classify = nn.Linear(2 * STATE, len(self.classes))

    def forward(self, text: Encoded) -> Tensor:
        """Shape (words, classes)."""
        entered = self.entrance(self.mix(text.vectors))
        return self.classify(torch.cat([entered, self.context(entered, text)], dim=1))

    @torch.no_grad()
    def predict(self, text: Encoded) -> Floats:
        """The classes' log probabilities."""
        scores = text.vectors.new_empty(len(text.vectors), len(self.classes))
        for words, batch in text.by_length():
            scores[text.tensor(words)] = self(batch).log_softmax(1)
        return scores.cpu().numpy()
