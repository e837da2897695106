"""What training any head takes: the encoded corpora, the optimiser, and saving."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import spacy
import torch
from numpy.typing import NDArray
from spacy.tokens import Doc, DocBin
from torch import Tensor, nn

from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.models.sequences import Classes, Sequences, gather_runs
from spacy_dsdm.models.weight_file import State, dump_weights, load_weights
from spacy_dsdm.tasks.gold import Gold
from spacy_dsdm.tasks.task import Task
from spacy_dsdm.teacher.modules import Encoded, Head, LayerMix, batch_by_length
from spacy_dsdm.training.alignment import align

WARM_UP = 0.04
B = TypeVar("B")
H = TypeVar("H", bound=Head)


@dataclass
class Corpus:
    """What `encode` wrote. A Doc is a sentence."""

    folder: Path
    name: str

    @cached_property
    def docs(self) -> list[Doc]:
        docbin = DocBin().from_disk(self.folder / f"{self.name}.spacy")
        return list(docbin.get_docs(spacy.blank("en").vocab))

    @cached_property
    def vectors(self) -> NDArray[np.float16]:
        return np.load(self.folder / f"{self.name}.npy", mmap_mode="r")

    @cached_property
    def gold(self) -> Gold:
        return align(Task(), self.docs, self.docs)

    @property
    def words(self) -> Sequences:
        if len(self.gold.words.columns) != len(self.vectors):
            raise SystemExit(f"{self.name} has white space among its words, or was not encoded.")
        return self.gold.words

    def select(self, sentences: NDArray[Any]) -> tuple[Classes, Encoded]:
        """Those sentences' words, by number and as vectors."""
        words, bounds = gather_runs(self.words.bounds, sentences)
        return words, Encoded(torch.from_numpy(self.vectors[words]).float(), bounds)

    def batches(
        self, size: int, random: np.random.Generator, chosen: NDArray[np.intp] | None = None
    ) -> list[NDArray[np.intp]]:
        """Sentences of about the same length, in other company each time."""
        chosen = np.arange(len(self.words)) if chosen is None else chosen
        lengths = np.diff(self.words.bounds)[chosen] + 2 * random.random(len(chosen))
        return [chosen[batch] for batch in batch_by_length(lengths, size)]

    def blocks(self, size: int = 400) -> Iterable[NDArray[np.intp]]:
        """The sentences in order."""
        return np.split(np.arange(len(self.words)), range(size, len(self.words), size))


def encoded(folder: Path, *names: str) -> list[Corpus]:
    """Those of the optional corpora that `encode` found."""
    return [Corpus(folder, name) for name in names if (folder / f"{name}.npy").exists()]


def start(seed: int) -> np.random.Generator:
    torch.manual_seed(seed)
    # Denormal floats slow training nearly threefold.
    torch.set_flush_denormal(True)
    torch.sparse.check_sparse_tensor_invariants.disable()
    return np.random.default_rng(seed)


def standardise(mix: LayerMix, corpus: Corpus) -> None:
    sample = torch.from_numpy(corpus.vectors[:: 1 + len(corpus.vectors) // 20_000].copy()).float()
    mix.mean.copy_(sample.mean(0))
    mix.deviation.copy_(sample.std(0).clamp_min(1e-3))


def fit(
    model: nn.Module,
    epochs: Sequence[Sequence[B]],
    loss: Callable[[B], Tensor],
    score: Callable[[], dict[str, float]],
    *,
    learn_rate: float,
    decay: float = 0.02,
    sparse_rate: float = 0.0,
) -> None:
    """AdamW over each epoch's batches, at a rate that falls in a straight line to 0."""
    tables: list[Any] = [m.weight for m in model.modules() if getattr(m, "sparse", False)]
    dense = [p for p in model.parameters() if all(p is not table for table in tables)]
    optimisers: list[torch.optim.Optimizer] = [
        torch.optim.AdamW(dense, learn_rate, (0.9, 0.98), weight_decay=decay, fused=True)
    ]
    if tables:
        optimisers.append(torch.optim.Adagrad(tables, sparse_rate, eps=1e-4))
    total, started = sum(map(len, epochs)), time.process_time()
    schedule = torch.optim.lr_scheduler.LambdaLR(
        optimisers[0], lambda step: min((step + 1) / (WARM_UP * total), 1 - step / total)
    )
    for number, batches in enumerate(epochs, 1):
        model.train()
        for batch in batches:
            loss(batch).backward()
            nn.utils.clip_grad_norm_(dense, 2.0)
            for optimiser in optimisers:
                optimiser.step()
                optimiser.zero_grad()
            schedule.step()
        model.eval()
        scores = "  ".join(f"{name} {100 * value:.2f}" for name, value in score().items())
        print(f"Epoch {number}  {time.process_time() - started:.0f} s  {scores}", flush=True)


def shuffled(batches: list[B], random: np.random.Generator) -> list[B]:
    return [batches[i] for i in random.permutation(len(batches))]


def save_head(state: State, folder: Path, name: str) -> None:
    with replacing(folder / f"{name}.head") as draft:
        draft.write_bytes(dump_weights("head", state))


def load_head(kind: type[H], folder: Path, name: str) -> H:
    path = folder / f"{name}.head"
    return load_weights(path.read_bytes(), str(path), "head", kind.from_state)
