"""Trains the teacher's head for frames, on EWT, MASC and the frame files' examples.

Its candidates come from the trees of the syntax head, which must be trained first.
"""

import gc
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import torch
import typer
from numpy.typing import NDArray
from spacy.strings import get_string_id
from torch import Tensor
from torch.nn.functional import cross_entropy

from scripts.weights.teacher.fitting import (
    Corpus,
    encoded,
    fit,
    load_head,
    save_head,
    shuffled,
    standardise,
    start,
)
from scripts.weights.teacher.syntax import predict
from spacy_dsdm.lang.schemes import ROOT_LABEL
from spacy_dsdm.models.sequences import UNKNOWN, gather_runs
from spacy_dsdm.models.statistics import CorpusStatistics
from spacy_dsdm.tasks.layers import LEMMAS, ROLES_KEY, TAGS, TREE
from spacy_dsdm.tasks.roles.arguments import LAST, Predicates, extract_features
from spacy_dsdm.tasks.roles.frames import CORE_ROLES
from spacy_dsdm.tasks.roles.gold import gold_frames
from spacy_dsdm.tasks.roles.model import PREDICATE_KINDS, GoldFrames
from spacy_dsdm.tasks.roles.rolesets import Rolesets, count_rolesets
from spacy_dsdm.tasks.roles.syntax import Syntax
from spacy_dsdm.tasks.tagging.task import Tagging, derive
from spacy_dsdm.teacher.roles import SPAN_FIELDS, RoleHead, argument_symbols, word_symbols
from spacy_dsdm.teacher.syntax import SyntaxHead

WORDS_PER_BATCH = 640
MIN_ROLE_COUNT = 12
UNKNOWN_ROLESET_SHARE = 0.1
# The examples teach rare verbs, but are unlike running text, so training ends with few of them.
FIRST_EXAMPLE_SHARE, LAST_EXAMPLE_SHARE = 0.7, 0.15


@dataclass
class Parsed:
    corpus: Corpus
    syntax: Syntax
    frames: GoldFrames
    is_complete: bool
    """Whether a word without a frame is known to be no predicate."""

    @cached_property
    def predicates(self) -> Predicates:
        ends = np.array([frame.end for frame in self.frames.propositions], np.int32)
        ids = np.array(list(map(get_string_id, self.frames.rolesets)), np.uint64)
        return Predicates(self.frames.words, ends, ids)


def parse(head: SyntaxHead, corpus: Corpus, *, is_complete: bool, was_seen: bool = False) -> Parsed:
    """With dropout, the head errs on its own training data about as it does on new text."""
    saved = corpus.folder / f"{corpus.name}.parse.npz"
    if (
        not saved.exists()
        or saved.stat().st_mtime < (corpus.folder / "syntax.head").stat().st_mtime
    ):
        found = predict(head.train(was_seen), corpus)
        np.savez(saved, found.tags.argmax(1), found.relations.argmax(1), found.heads)
    tags, relations, heads = np.load(saved).values()
    layers, frames = corpus.gold.layers, gold_frames(corpus.gold, ROLES_KEY)
    if not corpus.gold.tags.any():
        letters = np.array([name[0] for name in head.tags.names])[tags[frames.words]]
        kinds = np.select([letters == "N", letters == "J"], ["noun", "adjective"], "verb")
        frames.kinds[frames.words] = [PREDICATE_KINDS.index(kind) + 1 for kind in kinds]
    layers.set(TAGS, head.tags.ids[tags])
    layers.intern(head.tags)
    lemmas = derive(LEMMAS, Tagging(context=False).bundled(), layers)
    assert lemmas is not None
    layers.set(LEMMAS, lemmas)
    deps = head.relations.ids[relations]
    deps[heads == np.arange(len(heads))] = get_string_id(ROOT_LABEL)
    layers.forget(TREE)
    layers.give_tree(heads, deps, head.all_relations)
    return Parsed(corpus, Syntax.read(layers), frames, is_complete)


class Answers:
    """A parsed corpus as arrays: for each word, for each predicate, and for each candidate."""

    def __init__(self, head: RoleHead, parsed: Parsed) -> None:
        self.corpus, frames, syntax = parsed.corpus, parsed.frames, parsed.syntax
        self.word_symbols = word_symbols(syntax.columns)
        self.kinds = frames.kinds if parsed.is_complete else np.full_like(frames.kinds, UNKNOWN)
        self.predicates = frames.words
        self.predicate_bounds = self.predicates.searchsorted(self.corpus.words.bounds).astype(
            np.int32
        )
        places = {name: place for place, name in enumerate(head.rolesets.names)}
        self.rolesets = np.array([places.get(name, UNKNOWN) for name in frames.rolesets])
        self.choices = head.rolesets.extract_features(
            syntax, frames.words, frames.kinds[frames.words]
        )[0]
        is_right = (self.choices == self.rolesets[:, None]) & (self.choices >= 0)
        self.slots = np.where(is_right.any(1), is_right.argmax(1), UNKNOWN)
        candidates, items = extract_features(syntax, parsed.predicates)
        self.candidate_bounds, self.symbols = items.bounds, argument_symbols(items)
        self.spans = candidates[:, SPAN_FIELDS]
        numbers = {name: number for number, name in enumerate(head.roles.names, 1)}
        roles = {
            (frame.start, start, end - 1): numbers.get(role, 0)
            for frame in frames.propositions
            for start, end, role in frame.arguments
        }
        self.roles = np.array(
            [roles.get(tuple(row), 0) for row in candidates[:, : LAST + 1].tolist()]
        )
        self.n_arguments = len(roles)
        print(f"{self.corpus.name}: {(self.roles > 0).sum() / len(roles):.1%} among the candidates")

    def batches(self, share: float, random: np.random.Generator) -> list[NDArray[np.intp]]:
        is_labelled = np.diff(self.predicate_bounds) > 0
        is_labelled |= self.kinds[self.corpus.words.bounds[:-1]] >= 0
        chosen = np.flatnonzero(is_labelled & (random.random(len(is_labelled)) < share))
        return self.corpus.batches(WORDS_PER_BATCH, random, chosen)


def answer(
    head: RoleHead, answers: Answers, sentences: NDArray[np.intp]
) -> list[tuple[Tensor, Tensor]]:
    """Scores and gold classes: for the words' kinds, the rolesets, and the candidates' roles."""
    words, text = answers.corpus.select(sentences)
    frames, frame_bounds = gather_runs(answers.predicate_bounds, sentences)
    rows, row_bounds = gather_runs(answers.candidate_bounds, frames)
    shifts = (text.bounds[:-1] - words[text.bounds[:-1]]).repeat(np.diff(frame_bounds))
    owners = np.arange(len(frames)).repeat(np.diff(row_bounds))
    predicates = text.tensor(answers.predicates[frames] + shifts)
    rolesets = text.tensor(answers.rolesets[frames])
    if head.training:
        rolesets[torch.rand(len(frames)) < UNKNOWN_ROLESET_SHARE] = UNKNOWN
    states = head(text, text.tensor(answers.word_symbols[words]))
    as_predicates = head.predicate(states)
    candidates = owners, answers.spans[rows] + shifts[owners, None], answers.symbols[rows]
    scores = (
        head.kinds(as_predicates),
        head.score_rolesets(as_predicates[predicates], text.tensor(answers.choices[frames])),
        head.score_arguments(states, predicates, rolesets, *map(text.tensor, candidates)),
    )
    golds = answers.kinds[words], answers.slots[frames], answers.roles[rows]
    return list(zip(scores, map(text.tensor, golds), strict=True))


def measure_loss(head: RoleHead, answers: Answers, sentences: NDArray[np.intp]) -> Tensor:
    losses = (
        cross_entropy(scores, gold, ignore_index=UNKNOWN, reduction="sum")
        for scores, gold in answer(head, answers, sentences)
    )
    return sum(losses) / WORDS_PER_BATCH  # type: ignore[return-value]


@torch.no_grad()
def score(head: RoleHead, answers: Answers) -> dict[str, float]:
    """Given the predicates of every kind, and with each candidate judged alone."""
    n_right = n_found = n_rolesets = 0
    for sentences in answers.batches(1, np.random.default_rng(0)):
        _, (rolesets, slots), (roles, gold) = answer(head, answers, sentences)
        found = roles.argmax(1)
        n_right += int(((found == gold) & (gold > 0)).sum())
        n_found += int((found > 0).sum())
        n_rolesets += int((rolesets.argmax(1) == slots).sum())
    return {
        f"{answers.corpus.name} roles": 2 * n_right / (n_found + answers.n_arguments),
        f"{answers.corpus.name} rolesets": n_rolesets / len(answers.slots),
    }


def create_head(training: list[Parsed]) -> RoleHead:
    counts = Counter(
        argument.label
        for parsed in training
        for frame in parsed.frames.propositions
        for argument in frame.arguments
    )
    roles = sorted({*CORE_ROLES, *(role for role, n in counts.items() if n >= MIN_ROLE_COUNT)})
    statistics = CorpusStatistics()
    for parsed in training:
        frames = parsed.frames
        kinds = frames.kinds[frames.words]
        count_rolesets(parsed.syntax, frames.words, kinds, frames.rolesets, statistics)
    rolesets = Rolesets.create(statistics)
    head = RoleHead(training[0].corpus.vectors.shape[-1], roles, rolesets.to_state())
    standardise(head.mix, training[0].corpus)
    return head


def main(folder: Path, epochs: int = 7, seed: int = 0) -> None:
    random, parser = start(seed), load_head(SyntaxHead, folder, "syntax")
    training = [
        parse(parser, Corpus(folder, "treebanks"), is_complete=True, was_seen=True),
        *(
            parse(parser, one, is_complete=False)
            for one in encoded(folder, "masc", "frame-examples")
        ),
    ]
    head = create_head(training)
    *texts, examples = (Answers(head, parsed) for parsed in training)
    development = [
        Answers(head, parse(parser, corpus, is_complete=False))
        for corpus in encoded(folder, "ewt-dev", "masc-dev")
    ]
    plan = []
    for share in np.linspace(FIRST_EXAMPLE_SHARE, LAST_EXAMPLE_SHARE, epochs):
        shares = *((one, 1) for one in texts), (examples, share)
        batches = [(one, batch) for one, part in shares for batch in one.batches(part, random)]
        plan.append(shuffled(batches, random))
    fit(
        head,
        plan,
        lambda batch: measure_loss(head, *batch),
        lambda: {name: value for one in development for name, value in score(head, one).items()},
        learn_rate=2e-3,
        decay=0.05,
        sparse_rate=0.05,
    )
    save_head(head.to_state(), folder, "roles")


if __name__ == "__main__":
    gc.disable()  # Millions of long-lived objects, and no cycles worth collecting.
    typer.run(main)
