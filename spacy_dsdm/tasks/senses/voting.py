"""The papers' method: classify each symbol of a target's context, then take the majority."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import DsdmError
from ...models.interface import ModelSpec
from ...models.lattices import Lattice
from ...models.papers.counted import Voting
from ...models.papers.counting import CountedModel
from ...models.papers.smoothing import IMPOSSIBLE, logarithm
from ...models.sequences import COLUMN, UNKNOWN, Classes, Floats, Sequences, gather_runs
from ...models.weight_file import State
from .choices import Choices, SenseModel
from .inventory import Inventory
from .keys import PART_NAMES

# Too small to outweigh a vote. The symbols' probabilities break a tie.
TIE_BREAK = 0.01
NO_WORD = -1


class Contexts(NamedTuple):
    words: Sequences
    votes: NDArray[np.bool_]
    """False for a word that is there only as another's neighbour."""


def _amid(centres: NDArray[np.integer], is_kept: NDArray[np.bool_], reach: int) -> NDArray[np.intp]:
    """Along a new last axis: each centre, between the nearest kept words or NO_WORD."""
    kept, centres = np.append(np.flatnonzero(is_kept), NO_WORD), centres[..., None]
    left = kept[:-1].searchsorted(centres) - reach + np.arange(reach)
    right = kept[:-1].searchsorted(centres, "right") + np.arange(reach)
    # A place past either end is clipped to the NO_WORD.
    left, right = (kept[side.clip(-1, len(kept) - 1)] for side in (left, right))
    return np.concatenate([left, centres, right], axis=-1)


def _with_neighbours(
    voters: NDArray[np.intp], is_visible: NDArray[np.bool_]
) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Each row's words and those next to them, once each and in order; and which of them vote."""
    triples = np.where(voters[..., None] == NO_WORD, NO_WORD, _amid(voters, is_visible, 1))
    # Of a word's copies, the one that votes sorts first.
    ranked = np.sort((2 * triples + [1, 0, 1]).reshape(-1, 3 * voters.shape[1]), axis=1)
    items = ranked // 2
    items[np.diff(items, prepend=NO_WORD) == 0] = NO_WORD
    return items, ranked % 2 == 0


class VotingModel(SenseModel):
    """One counted model for each entry, whose classes are the entry's senses."""

    def __init__(self, architecture: Voting, inventory: Inventory, is_english: bool) -> None:
        self.architecture = architecture = architecture.for_senses(is_english)
        if architecture.context != "all" and not is_english:
            raise DsdmError(f"The context {architecture.context!r} needs English. Use all.")
        self._inventory = inventory
        self._templates = ("word tag" if is_english else "word",)
        self._models: dict[int, CountedModel] = {}
        self._create(1)  # It checks the symbol and the smoothing.

    def _create(self, n_senses: int) -> CountedModel:
        return self.architecture.create(ModelSpec(int(n_senses), False, self._templates))

    def _model(self, entry: int) -> CountedModel:
        if entry not in self._models:
            self._models[entry] = self._create(self._inventory.sizes[entry])
        return self._models[entry]

    @property
    def is_trained(self) -> bool:
        """It counts its corpus as it is made."""
        return True

    def _contexts(self, choices: Choices) -> Contexts:
        """A sequence for each target: itself, amid the nearest words that the settings keep."""
        expressions, settings = choices.expressions, self.architecture
        words, is_visible = expressions.words.sentences, np.ones(len(expressions.first), bool)
        if settings.drops_words:
            is_visible = np.isin(expressions.first, settings.kept_items(words))
        is_kept = is_visible
        if settings.context == "open":
            is_kept = is_visible & (expressions.classes < len(PART_NAMES))
        elif settings.context == "heads" and expressions.words.heads is not None:
            is_kept = is_visible & expressions.words.heads[expressions.last]
        items = _amid(choices.targets, is_kept, settings.window)
        votes = np.ones(items.shape, bool)
        if settings.neighbours == "sentence":
            items, votes = _with_neighbours(items, is_visible)
        sentences = expressions.sentences.searchsorted(choices.targets[:, None], "right")
        inside = (expressions.sentences[sentences - 1] <= items) & (
            items < expressions.sentences[sentences]
        )
        bounds = np.concatenate([[0], inside.sum(axis=1).cumsum()]).astype(np.int32)
        columns = words.columns[expressions.first[items[inside]]]
        columns[:, COLUMN["tag"]] = expressions.classes[items[inside]] + 1
        return Contexts(Sequences(columns, bounds, words.lexeme), votes[inside])

    def _by_entry(self, choices: Choices) -> Iterator[tuple[int, Classes, Contexts]]:
        """Each entry, with its targets' candidates and contexts."""
        contexts, order = self._contexts(choices), choices.entries.argsort(kind="stable")
        entries, firsts = np.unique(choices.entries[order], return_index=True)
        for entry, targets in zip(entries.tolist(), np.split(order, firsts[1:]), strict=False):
            candidates = gather_runs(choices.bounds, targets)[0].reshape(len(targets), -1)
            items, words = contexts.words.select(targets)
            yield entry, candidates, Contexts(words, contexts.votes[items])

    def score(self, choices: Choices) -> Floats:
        # An entry that was never seen keeps the inventory's order.
        scores = -np.log1p(choices.ranks, dtype=np.float32)
        for entry, candidates, contexts in self._by_entry(choices):
            if entry in self._models:
                scores[candidates] = self._combine(self._models[entry], contexts)
        return scores

    def _combine(self, model: CountedModel, contexts: Contexts) -> Floats:
        settings, voters = self.architecture, np.flatnonzero(contexts.votes)
        bounds = voters.searchsorted(contexts.words.bounds).astype(np.int32)
        lattice = Lattice(model.lattice(contexts.words).scores[voters], bounds)
        emissions = model.events[0]
        counts = np.bincount(emissions.classes[:, 0], emissions.counts, model.spec.n_classes)
        prior = logarithm(counts / counts.sum()).astype(np.float32)
        if settings.equal_priors or settings.sum_scores:
            lattice.scores -= prior
        has_say = np.ones(len(voters), bool)
        if settings.abstain or (settings.abstain is None and settings.neighbours == "sentence"):
            # An unseen symbol would always vote for the commonest sense.
            has_say = model.has_seen(contexts.words)[voters]
        if settings.sum_scores:
            lattice.scores[~has_say] = 0
        lattice.scores[:, counts == 0] += IMPOSSIBLE
        if settings.sum_scores:
            totals = np.add.reduceat(lattice.scores, bounds[:-1])
            return totals if settings.equal_priors else totals + prior
        votes = lattice.posteriors() * np.float32(TIE_BREAK / (2 * settings.window + 1))
        votes[np.arange(len(votes)), lattice.best(lattice.scores)] += has_say
        return np.log(np.add.reduceat(votes, bounds[:-1]))

    def training_set(
        self, choices: Choices, is_right: NDArray[np.bool_], offsets: Floats
    ) -> "VotingTrainingSet":
        return VotingTrainingSet(self, choices, is_right)

    def count(self, choices: Choices, is_right: NDArray[np.bool_]) -> None:
        """Every voting symbol of a context takes its target's first gold sense."""
        for entry, candidates, (words, votes) in self._by_entry(choices):
            gold = is_right[candidates].argmax(axis=1).repeat(np.diff(words.bounds))
            self._model(entry).update(words, np.where(votes, gold, UNKNOWN).astype(np.int32))

    def add_counts(self, other: "VotingModel", senses: Classes) -> None:
        """`senses` gives the number in this model's inventory of each sense in the other's."""
        source, own = other._inventory, self._inventory
        for entry, model in other._models.items():
            renumbered = senses[source.starts[entry] : source.starts[entry + 1]]
            entry = int(own.entries[renumbered[0]])
            self._model(entry).add_counts(model, renumbered - own.starts[entry])

    def get_weights(self) -> State:
        models = sorted(self._models.items())
        return {"entries": [[entry, model.get_weights()] for entry, model in models]}

    def set_weights(self, weights: State) -> None:
        self._models = {}
        for entry, state in weights["entries"]:
            if not 0 <= entry < len(self._inventory.sizes):
                raise ValueError("its counts name an entry that does not exist")
            self._model(entry).set_weights(state)
            if not self._models[entry].is_trained:
                raise ValueError("one of its entries has no counts")


@dataclass
class VotingTrainingSet:
    model: VotingModel
    choices: Choices
    is_right: NDArray[np.bool_]

    def __len__(self) -> int:
        return len(self.choices.targets)

    def count_epochs(self, wanted: int) -> int:
        return 1

    def train(self) -> float:
        self.model.count(self.choices, self.is_right)
        return 0.0

    def train_in_order(self, order: np.ndarray) -> float:
        return self.train()
