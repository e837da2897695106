"""What the heads are built from."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from ..models.sequences import Classes, gather_runs
from ..models.weight_file import State
from .transformer import LAYERS

# Smaller arrays are stored as they are.
MIN_SIZE_TO_QUANTISE = 4096
WORDS_PER_BATCH = 768

H = TypeVar("H", bound="Head")


@dataclass
class Encoded:
    """Sentences as the encoder saw them."""

    vectors: Tensor
    """Shape (words, LAYERS, width)."""
    bounds: Classes

    def tensor(self, values: NDArray[Any]) -> Tensor:
        """Numbers of words or classes, on the vectors' device."""
        return torch.as_tensor(values.astype(np.int64), device=self.vectors.device)

    @cached_property
    def is_word(self) -> Tensor:
        """Shape (sentences, the longest's words): False for padding."""
        lengths = np.diff(self.bounds)
        return self.tensor(np.arange(lengths.max()) < lengths[:, None]).bool()

    @cached_property
    def mirror(self) -> Tensor:
        """For each word, the one as far from its sentence's end as it is from the start."""
        sums = (self.bounds[:-1] + self.bounds[1:] - 1).repeat(np.diff(self.bounds))
        return self.tensor(sums - np.arange(len(sums)))

    def pad(self, rows: Tensor) -> Tensor:
        padded = rows.new_zeros(*self.is_word.shape, *rows.shape[1:])
        return padded.index_put((self.is_word,), rows)

    def by_length(self) -> Iterator[tuple[Classes, "Encoded"]]:
        """Batches that need little padding, and where their words came from."""
        for sentences in batch_by_length(np.diff(self.bounds), WORDS_PER_BATCH):
            words, bounds = gather_runs(self.bounds, sentences)
            yield words, Encoded(self.vectors[self.tensor(words)], bounds)


def batch_by_length(lengths: NDArray[Any], size: int) -> Iterator[NDArray[np.intp]]:
    """Groups of sentences that have at most `size` words once they are padded."""
    order = (-lengths).argsort(kind="stable")
    while len(order):
        count = max(1, int(size // lengths[order[0]]))
        yield order[:count]
        order = order[count:]


class LayerMix(nn.Module):
    """A learned mean of the standardised layers, with its own weights for each dimension."""

    mean: Tensor
    deviation: Tensor

    def __init__(self, width: int, dropout: float) -> None:
        super().__init__()
        # A few of RoBERTa's dimensions are fifty times the size of the others.
        self.register_buffer("mean", torch.zeros(len(LAYERS), width))
        self.register_buffer("deviation", torch.ones(len(LAYERS), width))
        self.overall = nn.Parameter(torch.zeros(len(LAYERS), 1))
        self.own = nn.Parameter(torch.zeros(len(LAYERS), width))
        self.dropout = nn.Dropout(dropout)

    def forward(self, vectors: Tensor) -> Tensor:
        weights = (4 * self.overall + self.own).softmax(0) / self.deviation
        return self.dropout((vectors * weights).sum(1) - (self.mean * weights).sum(0))


class BiLstm(nn.Module):
    """Each direction runs alone over padded rows, which is far quicker on a CPU than packing."""

    def __init__(self, n_in: int, n_out: int, dropout: float) -> None:
        super().__init__()
        self.forwards = nn.LSTM(n_in, n_out // 2, batch_first=True)
        self.backwards = nn.LSTM(n_in, n_out // 2, batch_first=True)
        self.dropout = nn.Dropout(dropout)

    def forward(self, rows: Tensor, text: Encoded) -> Tensor:
        onward = self.forwards(text.pad(rows))[0][text.is_word]
        backward = self.backwards(text.pad(rows[text.mirror]))[0][text.is_word]
        return self.dropout(torch.cat([onward, backward[text.mirror]], dim=1))


class Head(nn.Module):
    """Saved as its constructor's settings, and its parameters in 8 bits."""

    settings: State

    def to_state(self) -> State:
        parameters = {name: quantise(value.cpu()) for name, value in self.state_dict().items()}
        return {"settings": self.settings, "parameters": parameters}

    @classmethod
    def from_state(cls: type[H], state: State) -> H:
        try:
            # Nothing is allocated until the settings are known to suit the arrays.
            with torch.device("meta"):
                head = cls(**state["settings"])
            parameters = {name: restore(saved) for name, saved in state["parameters"].items()}
            head.load_state_dict(parameters, assign=True)
        except RuntimeError:
            raise ValueError(f"its arrays do not suit its {cls.__name__}") from None
        return head.eval().requires_grad_(False)


def quantise(values: Tensor, steps: int = 127) -> State:
    """Whole numbers up to `steps`, and a scale for each row. Fewer steps compress better."""
    if values.dim() < 2 or values.numel() < MIN_SIZE_TO_QUANTISE:
        return {"values": values.numpy()}
    scales = values.abs().amax(dim=-1, keepdim=True).clamp_min(1e-12) / steps
    return {"values": (values / scales).round().to(torch.int8).numpy(), "scales": scales.numpy()}


def restore(saved: State) -> Tensor:
    values = saved["values"].astype(np.float32) * saved.get("scales", np.float32(1))
    if not np.isfinite(values).all():
        raise ValueError("it has a weight that is not a number")
    return torch.as_tensor(values)


def perceptron(n_in: int, n_out: int, dropout: float) -> nn.Module:
    return nn.Sequential(nn.Linear(n_in, n_out), nn.LeakyReLU(0.1), nn.Dropout(dropout))
