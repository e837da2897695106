"""Trains the first sense weights, on WordNet and SemCor. It uses the bundled tagger."""

import gc
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import typer
from numpy.typing import NDArray
from scipy.optimize import minimize

from scripts.weights.sense_sources import Text, read_sources
from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.kernels.senses.ranker import normalise
from spacy_dsdm.models.fitted import Dsdm
from spacy_dsdm.models.sequences import Classes, Floats
from spacy_dsdm.models.training import TrainingLoop
from spacy_dsdm.models.weight_file import dump_weights
from spacy_dsdm.tasks.senses.choices import Choices
from spacy_dsdm.tasks.senses.inventory import Inventory
from spacy_dsdm.tasks.senses.keys import ADJECTIVE, NOUN, VERB
from spacy_dsdm.tasks.senses.knowledge import TERMS, WINDOWS, Knowledge, WordNetEvidence
from spacy_dsdm.tasks.senses.model import Disambiguator
from spacy_dsdm.tasks.senses.ranking import RankingModel, RankingTrainingSet

MODEL = Dsdm(learn_rate=0.03, margin=1, temperature=1, dropout=0.45, prune=0.08)
EPOCHS = 5
# The senses of other words that each word's sense is contrasted with.
N_STRANGERS = 3
# Text unlike SemCor's is harder. Scaling the scores by this is likeliest on semeval2007.
SOFTENING = 0.85

# Choices, and which of their candidates are right.
Labelled = tuple[Choices, NDArray[np.bool_]]


def label(weights: Disambiguator, text: Text) -> Labelled:
    return weights.gold_choices(text.words, text.gold, True, weights.inventory)


def contrast(
    model: RankingModel, choices: Choices, is_right: NDArray[np.bool_]
) -> RankingTrainingSet:
    """Each word's sense against random senses of other words, for the shared weights alone.

    Words with one sense then teach too: where their synsets and classes are at home.
    """
    inventory, expressions = choices.inventory, choices.expressions
    senses = np.full(len(expressions.entries), -1)
    plain = expressions.targets()[inventory.sizes[expressions.entries[expressions.targets()]] == 1]
    plain = plain[inventory.cases[inventory.starts[expressions.entries[plain]]] == 0]
    senses[plain] = inventory.starts[expressions.entries[plain]]
    senses[choices.targets[choices.owners[is_right]]] = choices.senses[is_right]
    targets = np.flatnonzero((senses >= 0) & np.isin(expressions.classes, (NOUN, VERB, ADJECTIVE)))
    candidates = np.tile(senses[targets, None], N_STRANGERS + 1)
    random = np.random.default_rng(0)
    for part in (NOUN, VERB, ADJECTIVE):
        own = expressions.classes[targets] == part
        candidates[own, 1:] = random.choice(candidates[own, 0], (own.sum(), N_STRANGERS))
    contexts = model.all_contexts(Choices(expressions, targets.astype(np.int32)))
    contexts[:, [f.attribute in ("sense", "case") for f in model.features.features]] = 0
    return RankingTrainingSet(
        model,
        contexts,
        np.arange(0, candidates.size + 1, N_STRANGERS + 1, dtype=np.int32),
        inventory.attributes[candidates.ravel()],
        np.tile(np.array([0] + [-1] * N_STRANGERS, np.int32), len(targets)),
        np.zeros(candidates.size, np.float32),
    )


def train(
    inventory: Inventory, knowledge: Knowledge, examples: Text, semcor: Text
) -> Disambiguator:
    weights = Disambiguator(MODEL, inventory, True, knowledge)
    assert isinstance(weights.model, RankingModel)
    shown, tagged = label(weights, examples), label(weights, semcor)
    TrainingLoop(1).run([contrast(weights.model, *one) for one in (shown, tagged)])
    # Every sense has about as many examples, and its vector was made from them: so no offsets.
    flat = weights.model.training_set(*shown, np.zeros(len(shown[1]), np.float32))
    TrainingLoop(EPOCHS).run([flat, weights.training_set(*tagged)])
    return weights


def honest_ranks(choices: Choices, original: Inventory) -> Classes:
    """WordNet orders senses by SemCor's counts. Without the held-out files, a sense that only
    they tag has a random place among the untagged ones."""
    counts, had_count = choices.inventory.counts[choices.senses], original.counts[choices.senses]
    lots = np.random.default_rng(0).random(len(original.counts))[choices.senses]
    lots *= np.diff(choices.bounds)[choices.owners]
    ties = np.where((had_count > 0) & (counts == 0), lots, choices.ranks)
    ranks = np.empty_like(choices.ranks)
    ranks[np.lexsort((ties, -counts.astype(int), choices.owners))] = choices.ranks
    return ranks


def fit_mixture(weights: Disambiguator, development: Text, original: Inventory) -> dict[str, float]:
    """The terms' weights that make the development data likeliest."""
    assert weights.evidence
    choices, is_right = label(weights, development)
    known = weights.evidence.knowledge
    unweighted = WordNetEvidence(
        replace(known, weights=dict.fromkeys(TERMS, 1.0)), weights.inventory
    )
    terms: dict[str, Floats] = {window: unweighted.topic(choices, window) for window in WINDOWS}
    terms |= unweighted.prior(
        weights.inventory.counts[choices.senses], honest_ranks(choices, original)
    )
    if weights.is_trained:
        offsets = sum(values * known.weights[term] for term, values in terms.items())
        terms["table"] = weights.model.score(choices)
        terms["discourse"] = unweighted.discourse(
            choices, (terms["table"] + offsets).astype(np.float32)
        )
    matrix = np.stack(list(terms.values()), axis=1).astype(np.float64)
    starts, owners = choices.bounds[:-1], choices.owners

    def loss(mixture: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        scores = matrix @ mixture
        odds = np.exp(scores - np.maximum.reduceat(scores, starts)[owners]) + 1e-30
        every, right = np.add.reduceat(odds, starts), np.add.reduceat(odds * is_right, starts)
        slopes = odds / every[owners] - odds * is_right / right[owners]
        return np.log(every / right).sum(), matrix.T @ slopes

    best = minimize(loss, np.zeros(len(terms)), jac=True, method="L-BFGS-B").x
    chosen = normalise((matrix @ best).astype(np.float32), choices.bounds)[1]
    mixture = {term: round(float(weight), 4) for term, weight in zip(terms, best, strict=True)}
    print(f"{is_right[chosen].mean():.2%} of {len(chosen):,} ambiguous held-out words: {mixture}")
    return mixture


def fit(inventory: Inventory, topics: dict[str, Any], texts: dict[str, Text]) -> Disambiguator:
    """Weighs the terms on held-out files, and then trains on every file."""
    held_out = np.bincount(texts["dev"].gold.senses, minlength=len(inventory.counts))
    reduced = replace(inventory, counts=(inventory.counts - held_out).clip(0).astype(np.uint16))
    knowledge = Knowledge(**topics, weights=dict.fromkeys(TERMS, 0.0))
    mixture = fit_mixture(Disambiguator(MODEL, reduced, True, knowledge), texts["dev"], inventory)
    knowledge = replace(knowledge, weights={**knowledge.weights, **mixture})
    mixture = fit_mixture(
        train(reduced, knowledge, texts["examples"], texts["train"]), texts["dev"], inventory
    )
    state = train(inventory, knowledge, texts["examples"], texts["all"]).to_state()
    state["weights"]["scale"] *= mixture.pop("table")
    state["knowledge"]["weights"] = mixture
    return Disambiguator.from_state(state)


def soften(weights: Disambiguator, factor: float = SOFTENING) -> Disambiguator:
    state = weights.to_state()
    state["weights"]["scale"] *= factor
    mixture = state["knowledge"]["weights"]
    state["knowledge"]["weights"] = {term: factor * mixture[term] for term in TERMS}
    return Disambiguator.from_state(state)


def main(corpora: Path, output: Path) -> None:
    gc.disable()  # Millions of objects, and no cycles to find.
    content = dump_weights("wsd", soften(fit(*read_sources(corpora))).to_state())
    with replacing(output / "wsd.dsdm") as draft:
        draft.write_bytes(content)
    print(f"Wrote {len(content) / 1e6:.1f} MB to {output / 'wsd.dsdm'}")


if __name__ == "__main__":
    typer.run(main)
