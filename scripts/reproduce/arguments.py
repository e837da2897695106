"""Huang and Haralick's argument identification: 10-fold validation over verbs, on gold trees."""

from collections import Counter
from pathlib import Path
from statistics import mean, stdev
from typing import NamedTuple

import typer

from scripts.reproduce.chunking import markdown
from spacy_dsdm.display.scores import percent
from spacy_dsdm.evaluation.metrics import precision_recall_f
from spacy_dsdm.evaluation.validation import n_fold_splits
from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.io.corpora.formats import read_sentences
from spacy_dsdm.models.counted import Counted
from spacy_dsdm.roles.frames import Proposition
from spacy_dsdm.roles.paths import Forest, create_path_model, grow_paths, path_training_set

# The dissertation's table 7.29.
PAPER = ["Paper", "92.34 ± 0.62", "94.17 ± 0.52", "93.25 ± 0.46"]
N_PATH_TYPES = 8


class Verb(NamedTuple):
    forest: Forest
    frame: Proposition


def read_verbs(corpus: Path) -> list[Verb]:
    verbs = []
    for sentence in read_sentences(corpus):
        if sentence.tree and sentence.tags:
            forest = Forest([sentence.tree])
            frames = (frame for frame in sentence.propositions or () if frame.arguments)
            verbs += [Verb(forest, f) for f in frames if sentence.tags[f.start].startswith("VB")]
    return verbs


def run_fold(trained: list[Verb], tested: list[Verb], paths: Counter[str]) -> dict[str, float]:
    model = create_path_model(Counted())
    for forest, frame in trained:
        path_training_set(model, forest, [frame.start], [frame.arguments]).train()
    n_right = n_found = 0
    for forest, frame in tested:
        (path,) = grow_paths(model, forest, [frame.start])
        paths[" → ".join(["verb", *(node.label for node in path[1:])])] += 1
        found = {
            (tree.start, tree.end)
            for tree in forest.arguments(path)
            if not frame.start < tree.end <= frame.end
        }
        n_right += len(found & {argument[:2] for argument in frame.arguments})
        n_found += len(found)
    return precision_recall_f(n_right, n_found, sum(len(verb.frame.arguments) for verb in tested))


def main(corpus: Path, output: Path, folds: int = 10) -> None:
    if not corpus.exists():
        print(f"Skipped: {corpus} is missing. docs/workflow.md says what it is.")
        return
    verbs, paths = read_verbs(corpus), Counter[str]()
    scores = [
        run_fold([verbs[i] for i in trained], [verbs[i] for i in tested], paths)
        for trained, tested in n_fold_splits(len(verbs), folds, 0)
    ]
    columns = ([fold[measure] for fold in scores] for measure in "prf")
    ours = [
        f"Ours, {len(verbs)} verbs",
        *(f"{percent(mean(c))} ± {percent(stdev(c))}" for c in columns),
    ]
    shares = [[path, percent(n / len(verbs))] for path, n in paths.most_common(N_PATH_TYPES)]
    report = (
        markdown(["", "Precision", "Recall", "F1"], [PAPER, ours])
        + "\n"
        + markdown(["Path", "%"], shares)
    )
    print(report)
    with replacing(output / "arguments.md") as draft:
        draft.write_text(report, "utf-8")


if __name__ == "__main__":
    typer.run(main)
