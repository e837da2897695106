"""Regenerates the papers' tables for line, interest, serve and hard, beside the papers' figures."""

import gc
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path

import numpy as np
import spacy
import typer
from numpy.typing import NDArray
from spacy.tokens import Doc

import spacy_dsdm
from scripts.reproduce.chunking import markdown
from spacy_dsdm.components.catalogue import model_config
from spacy_dsdm.display.scores import percent
from spacy_dsdm.evaluation.lexical_samples import SIZES, balanced_sample
from spacy_dsdm.evaluation.metrics import Contingency
from spacy_dsdm.evaluation.validation import random_splits
from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.models.fitted import Dsdm
from spacy_dsdm.models.training import TrainingLoop
from spacy_dsdm.tasks.layers import CHUNKS_KEY, SENSES_KEY
from spacy_dsdm.tasks.need import Need
from spacy_dsdm.tasks.senses import gold as gold_senses
from spacy_dsdm.tasks.senses.choices import Choices
from spacy_dsdm.tasks.senses.expressions import Words
from spacy_dsdm.tasks.senses.model import Disambiguator
from spacy_dsdm.tasks.senses.own_senses import learn_inventory
from spacy_dsdm.tasks.senses.task import ENGLISH_NEEDS, Disambiguation, wordnet
from spacy_dsdm.training.trainer import DEFAULT_EPOCHS, Trainer

PAPERS_MODEL = "counted"
# The 2018 paper's sections 6.3.1 and 6.3.2.
OPEN_MODEL = "counted:context=open,neighbours=sentence"
REVISED_MODEL = "revised:factored=true,sum_scores=true"
MODELS = (
    PAPERS_MODEL, OPEN_MODEL, REVISED_MODEL,
    *(f"counted:{setting}" for setting in (
        "abstain=true", "symbol=word", "window=2", "context=open", "context=open,abstain=true",
        "context=heads", "equal_priors=true", "sum_scores=true",
    )),
    "revised", "revised:symbol=word", "revised:factored=true",
    f"{REVISED_MODEL},context=all,neighbours=context", "maxent", "dsdm",
)  # fmt: skip
# The dissertation's figures, in the order of SIZES: table 7.20; then 7.21 and 7.22, by window.
PAPER = ("81.16 ± 1.92", "92.10 ± 2.21", "79.80 ± 1.90", "82.88 ± 3.10")
PAPER_MAXENT = {
    1: ("79.40 / 67.88", "93.44 / 91.26", "77.05 / 69.29", "90.77 / 75.44"),
    2: ("79.04 / 65.89", "92.32 / 89.69", "82.31 / 75.03", "90.37 / 74.63"),
    3: ("76.99 / 62.07", "90.93 / 86.47", "84.02 / 77.37", "91.00 / 75.24"),
    4: ("75.90 / 61.80", "90.72 / 86.91", "83.79 / 77.45", "90.43 / 74.63"),
}
# Its figure 7.7: for each number of senses, the subsets in the order of `combinations`.
LINE_SENSES = ("product", "phone", "text", "division", "cord", "formation")
PAPER_SUBSETS = {
    2: "94.38 87.36 98.81 92.86 87.65 86.90 95.06 87.65 89.74 89.87 83.54 86.84 90.79 93.15 89.04",
    3: "85.67 91.97 85.83 87.90 85.80 77.60 81.97 86.89 89.08 85.87 86.07 80.33 84.03 87.39 89.66 "
    "83.62 80.34 86.84 80.70 87.39",
    4: "84.51 78.57 81.21 84.85 87.65 82.59 77.91 83.46 79.88 83.44 80.00 84.08 79.89 84.94 80.96",
    5: "81.07 83.25 78.83 84.00 79.92 78.97",
    6: "81.12",
}
# The 2018 paper's table 3: the revised model's mean for each number of senses.
PAPER_REVISED = {2: "91.26", 3: "86.86", 4: "82.79", 5: "81.87", 6: "80.98"}


class Sample:
    """One word's instances, read once for the thousands of runs. Each Doc has one target."""

    def __init__(self, word: str, docs: list[Doc]) -> None:
        gold = Trainer(Disambiguation()).read(docs)
        gold.supply((*ENGLISH_NEEDS, Need(CHUNKS_KEY)))
        words = Words.read(gold.layers, with_heads=True)
        tagged = gold_senses.read_tagged(gold, SENSES_KEY)
        self.inventory = learn_inventory(gold_senses.uses(gold.layers, tagged))
        senses = gold_senses.number_gold(gold.layers, tagged, self.inventory, word)
        reader = Disambiguator(Dsdm(), self.inventory, is_english=True)
        self.choices, is_right = reader.gold_choices(words, senses, True, wordnet())
        self.is_right = is_right.reshape(len(docs), -1)
        self.senses = np.array([one.sense for one in tagged])
        self.balanced = np.array(balanced_sample(word, self.senses.tolist()))
        # The papers leave out the three rarest senses of "interest".
        self.everything = np.flatnonzero(np.isin(self.senses, self.senses[self.balanced]))

    def test(self, model: str, instances: NDArray[np.intp], repeats: int) -> Iterator[Contingency]:
        """A table for each random 90/10 split."""
        architecture = spacy.registry.resolve({"model": model_config(model)})["model"]
        for split in random_splits(len(instances), repeats, 0.1, seed=0):
            trained, tested = (instances[side] for side in split)
            weights = Disambiguator(architecture, self.inventory, is_english=True)
            training_set = weights.training_set(self._only(trained), self.is_right[trained].ravel())
            TrainingLoop(DEFAULT_EPOCHS).run([training_set])
            chosen = weights.score(self._only(tested)).reshape(len(tested), -1).argmax(axis=1)
            table = Contingency()
            table.add(self.senses[tested].tolist(), self.inventory.names.take(chosen))
            yield table

    def run(self, model: str, instances: NDArray[np.intp], repeats: int) -> NDArray[np.float64]:
        """Accuracy, and accuracy with equal priors, on each split."""
        tables = (table.scores("") for table in self.test(model, instances, repeats))
        scores = [[table["_acc"], table["_equal_prior_acc"]] for table in tables]
        print(f"{model}: {percent(np.mean(scores, axis=0)[0])}", flush=True)
        return np.array(scores)

    def _only(self, instances: NDArray[np.intp]) -> Choices:
        return Choices(self.choices.expressions, self.choices.targets[instances])


def spread(scores: NDArray[np.float64]) -> str:
    return f"{percent(scores[:, 0].mean())} ± {percent(scores[:, 0].std(ddof=1))}"


def balanced_table(samples: Sequence[Sample], repeats: int) -> str:
    rows = [[f"`{m}`", *(spread(s.run(m, s.balanced, repeats)) for s in samples)] for m in MODELS]
    return markdown(["Model", *SIZES], [["Paper: DSDM", *PAPER], *rows])


def full_table(samples: Sequence[Sample], repeats: int) -> str:
    def ours(model: str) -> list[str]:
        runs = (sample.run(model, sample.everything, repeats) for sample in samples)
        return [f"`{model}`", *(" / ".join(map(percent, run.mean(axis=0))) for run in runs)]

    rows: list[list[str]] = []
    for window, figures in PAPER_MAXENT.items():
        rows += [f"Paper: maximum entropy, ±{window}", *figures], ours(f"maxent:window={window}")
    rows += map(ours, (PAPERS_MODEL, "counted:equal_priors=true"))
    return markdown(["Model", *SIZES], rows)


def senses_table(samples: Sequence[Sample], repeats: int) -> str:
    """As in the dissertation's table 7.11, over all the splits."""
    rows = []
    for word, sample in zip(SIZES, samples, strict=True):
        tables = sample.test(OPEN_MODEL, sample.balanced, repeats)
        matches = Contingency(sum((table.counts for table in tables), Counter())).matches()
        for sense, scores in matches.scores("")["_per_type"].items():
            shares = (
                counts[sense] / counts.total() for counts in (matches.gold, matches.predicted)
            )
            rows.append([word, sense, *map(percent, (*shares, *scores.values()))])
    return markdown(["Word", "Sense", "% true", "% assigned", "Precision", "Recall", "F1"], rows)


def subsets_table(line: Sample, repeats: int) -> str:
    rows, models = [], (PAPERS_MODEL, OPEN_MODEL, REVISED_MODEL)
    for size, figures in PAPER_SUBSETS.items():
        paper, ours = list(map(float, figures.split())), []
        for subset, figure in zip(combinations(LINE_SENSES, size), paper, strict=True):
            instances = line.balanced[np.isin(line.senses[line.balanced], subset)]
            ours.append([line.run(model, instances, repeats)[:, 0].mean() for model in models])
            rows.append([", ".join(subset), f"{figure:.2f}", "", *map(percent, ours[-1])])
        papers = f"{np.mean(paper):.2f}", PAPER_REVISED[size]
        rows.append([f"**Mean for {size}**", *papers, *map(percent, np.mean(ours, axis=0))])
    return markdown(["Senses", "Paper: DSDM", "Paper: revised", *(f"`{m}`" for m in models)], rows)


def read_samples(senseval: Path) -> list[Sample]:
    vocab = spacy.blank("en").vocab
    return [Sample(word, spacy_dsdm.read_corpus(senseval / f"{word}.pos", vocab)) for word in SIZES]


def main(senseval: Path, output: Path, repeats: int = 30) -> None:
    """SENSEVAL is the folder with line.pos and the others, which may be inside a zip."""
    samples = read_samples(senseval)
    gc.freeze()  # Otherwise each collection walks the whole corpus.
    tables = {
        "The balanced samples": balanced_table(samples, repeats),
        f"Each sense, by `{OPEN_MODEL}`": senses_table(samples, repeats),
        "Every instance": full_table(samples, repeats),
        "Subsets of line's senses": subsets_table(samples[0], repeats),
    }
    report = "\n".join(f"### {title}\n\n{table}" for title, table in tables.items())
    print(report)
    with replacing(output / "senses.md") as draft:
        draft.write_text(report, "utf-8")


if __name__ == "__main__":
    typer.run(main)
