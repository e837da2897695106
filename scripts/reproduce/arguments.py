"""Huang and Haralick's argument identification: 10-fold validation over verbs, on gold trees."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean, stdev
from typing import NamedTuple

import spacy
import typer

from scripts.reproduce.chunking import markdown
from spacy_dsdm.components.catalogue import model_config
from spacy_dsdm.display.scores import percent
from spacy_dsdm.evaluation.metrics import precision_recall_f
from spacy_dsdm.evaluation.validation import n_fold_splits
from spacy_dsdm.formats.corpora.formats import read_sentences
from spacy_dsdm.io.atomic import replacing
from spacy_dsdm.tasks.roles.forest import Forest, verb_group_length
from spacy_dsdm.tasks.roles.frames import Proposition
from spacy_dsdm.tasks.roles.roots import RootFinder

# The dissertation's table 7.29.
PAPER = ["Paper", "92.34 ± 0.62", "94.17 ± 0.52", "93.25 ± 0.46"]
# Its paths, with their own siblings as in its example, and with their ancestors' as in its text.
PAPERS_MODELS = ("counted:step_down=true", "counted:step_down=true,roots=ancestors")
MODELS = (*PAPERS_MODELS, "counted:step_down=true,roots=judged", "counted")
PLACES = ("beside the verb group", "beside an ancestor", "beside neither")
ERRORS = [f"Missed, {place}" for place in PLACES] + [f"False, {place}" for place in PLACES[:2]]
N_PATH_TYPES = 6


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


def place_of(span: tuple[int, int], verb: Verb) -> str:
    walk = verb.forest.walk(verb.frame.start)
    for place, nodes in zip(PLACES, (walk[: verb_group_length(walk)], walk), strict=False):
        if any(span == (tree.start, tree.end) for tree in verb.forest.arguments(nodes, barred=())):
            return place
    return PLACES[-1]


@dataclass
class Run:
    """One model, over the folds."""

    model: str
    scores: list[dict[str, float]] = field(default_factory=list)
    errors: Counter[str] = field(default_factory=Counter)
    paths: Counter[str] = field(default_factory=Counter)

    def add_fold(self, trained: list[Verb], tested: list[Verb]) -> None:
        architecture = spacy.registry.resolve({"model": model_config(self.model)})["model"]
        finder = RootFinder.create(architecture)
        for forest, frame in trained:
            for training_set in finder.training_sets(forest, [frame.start], [frame.arguments]):
                training_set.train()
        n_right = n_found = n_gold = 0
        for verb in tested:
            forest, frame = verb
            (path,) = finder.grow_paths(forest, [frame.start])
            self.paths[" → ".join(["verb", *(node.label for node in path[1:])])] += 1
            found = {
                (tree.start, tree.end)
                for _, tree in finder.find(forest, [frame.start])
                if not frame.start < tree.end <= frame.end
            }
            gold = {argument[:2] for argument in frame.arguments}
            for kind, spans in (("Missed", gold - found), ("False", found - gold)):
                self.errors.update(f"{kind}, {place_of(span, verb)}" for span in spans)
            n_right += len(found & gold)
            n_found += len(found)
            n_gold += len(gold)
        self.scores.append(precision_recall_f(n_right, n_found, n_gold))

    def score_row(self) -> list[str]:
        columns = ([fold[measure] for fold in self.scores] for measure in "prf")
        return [f"`{self.model}`", *(f"{percent(mean(c))} ± {percent(stdev(c))}" for c in columns)]


def main(corpus: Path, output: Path, folds: int = 10) -> None:
    if not corpus.exists():
        print(f"Skipped: {corpus} is missing. docs/workflow.md says what it is.")
        return
    verbs, runs = read_verbs(corpus), list(map(Run, MODELS))
    for trained, tested in n_fold_splits(len(verbs), folds, 0):
        for run in runs:
            run.add_fold([verbs[i] for i in trained], [verbs[i] for i in tested])
    size = f"{len(verbs):,} verbs, {sum(len(v.frame.arguments) for v in verbs):,} arguments"
    errors = [[f"`{run.model}`", *(str(run.errors[kind]) for kind in ERRORS)] for run in runs]
    paths = runs[0].paths.most_common(N_PATH_TYPES)
    tables = [
        markdown([size, "Precision", "Recall", "F1"], [PAPER, *map(Run.score_row, runs)]),
        markdown(["Errors", *ERRORS], errors),
        markdown(["Path", "%"], [[path, percent(n / len(verbs))] for path, n in paths]),
    ]
    report = "\n".join(tables)
    print(report)
    with replacing(output / "arguments.md") as draft:
        draft.write_text(report, "utf-8")


if __name__ == "__main__":
    typer.run(main)
