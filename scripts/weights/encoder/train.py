"""Trains the encoder, a round at a time. It goes on from the last round that it saved."""

import time
from collections import Counter
from pathlib import Path

import numpy as np
import torch
import typer

from scripts.weights.datasets import N_HELD_OUT, SILVER, list_shards
from scripts.weights.encoder.arrays import Arrays, load_arrays
from scripts.weights.encoder.batches import WORDS_PER_BATCH, Sampler, by_length
from scripts.weights.encoder.network import LOSS_WEIGHTS, ContextNetwork
from scripts.weights.teacher.fitting import start
from spacy_dsdm.io.atomic import replacing

CHECKPOINT = "network.pt"
WORDS_PER_ROUND = 2_000_000
LEARN_RATE, ROW_RATE, ROW_DAMPING, WEIGHT_DECAY = 0.007, 0.12, 1e-10, 0.02
WARM_UP_WORDS = 100_000
# The rates fall in a straight line to 0 over this last share of the words.
DECAYING = 0.8


def make_optimisers(network: ContextNetwork) -> list[torch.optim.Optimizer]:
    """Muon learns the recurrent layers' matrices from fewer words than AdamW does."""
    matrices = [
        p for layer in (network.lower, network.upper) for p in layer.parameters() if p.dim() > 1
    ]
    others = [p for p in network.parameters() if all(p is not one for one in matrices)]
    return [
        torch.optim.Muon(
            matrices,
            weight_decay=WEIGHT_DECAY,
            momentum=0.9,
            ns_steps=4,
            adjust_lr_fn="match_rms_adamw",
        ),
        torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=WEIGHT_DECAY, fused=True),
    ]


def learn(
    network: ContextNetwork, optimisers: list[torch.optim.Optimizer], batch: Arrays, rate: float
) -> None:
    outcomes = network(batch)
    loss = sum(LOSS_WEIGHTS[name] * one.loss for name, one in outcomes.items()) / WORDS_PER_BATCH
    loss.backward()  # type: ignore[union-attr]
    torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0, foreach=True)
    for rows in (network.words, network.synsets):
        rows.step(ROW_RATE * rate, ROW_DAMPING)
    # A batch of a rare length is small, and must not take a whole step.
    size = min(1, len(batch.rows) / WORDS_PER_BATCH) ** 0.5
    for optimiser in optimisers:
        optimiser.param_groups[0]["lr"] = LEARN_RATE * rate * size
        optimiser.step()
        optimiser.zero_grad()


@torch.no_grad()
def score(network: ContextNetwork, arrays: Arrays) -> str:
    """Each word's best answer, without a decoder. A relation's head is given."""
    totals = np.zeros((len(LOSS_WEIGHTS), 2))
    for batch in by_length(arrays, np.random.default_rng(0)):
        outcomes = network(batch)
        totals += [outcomes[name][1:] for name in LOSS_WEIGHTS]
    pairs = zip(LOSS_WEIGHTS, totals, strict=True)
    return " ".join(f"{name} {100 * right / n:.2f}" for name, (right, n) in pairs if n)


def main(folder: Path, words: int = 44_000_000, seed: int = 0) -> None:
    """words: how many to read in all."""
    start(seed)
    own, n_reads, done = folder / "encoder", Counter[str](), 0
    sampler = Sampler(folder, n_reads)
    network = ContextNetwork(sampler.vocabulary)
    optimisers = make_optimisers(network)
    parts: list[torch.nn.Module | torch.optim.Optimizer] = [network, *optimisers]
    if (own / CHECKPOINT).exists():
        saved = torch.load(own / CHECKPOINT)
        for part, state in zip(parts, saved["states"], strict=True):
            part.load_state_dict(state)
        done = saved["done"]
        n_reads.update(saved["reads"])
    held_out = {
        "EWT dev": list_shards(folder / "ewt-dev"),
        "text": list_shards(folder / SILVER)[:N_HELD_OUT],
    }
    while done < words:
        n_words = min(WORDS_PER_ROUND, words - done)
        batches = sampler.draw(n_words, np.random.default_rng([seed, done]))
        for number, batch in enumerate(batches):
            seen = done + n_words * (number + 0.5) / len(batches)
            learn(
                network,
                optimisers,
                batch,
                min(1, seen / WARM_UP_WORDS, (1 - seen / words) / DECAYING),
            )
        done += n_words
        states = [part.state_dict() for part in parts]
        with replacing(own / CHECKPOINT) as draft, draft.open("wb") as file:
            torch.save({"states": states, "done": done, "reads": dict(n_reads)}, file)
        for name, shards in held_out.items():
            arrays = Arrays.join([load_arrays(one, sampler.vocabulary, own) for one in shards])
            print(
                f"{done:,} words, {time.process_time():.0f} s, {name}: {score(network, arrays)}",
                flush=True,
            )


if __name__ == "__main__":
    typer.run(main)
