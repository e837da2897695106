"""The papers' method: classify each symbol of a target's context, then take the majority."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..errors import DsdmError
from ..models.counted import Voting
from ..models.counting import CountedModel
from ..models.interface import Task
from ..models.sequences import COLUMN, Classes, Floats, Sequences, gather_runs
from ..models.smoothing import IMPOSSIBLE, logarithm
from ..models.weight_file import State
from .choices import Choices, SenseModel
from .inventory import Inventory
from .keys import PART_NAMES

# Too small to outweigh a vote. The symbols' probabilities break a tie.
TIE_BREAK = 0.01


class VotingModel(SenseModel):
    """One counted model for each entry, whose classes are the entry's senses."""

    def __init__(self, architecture: Voting, inventory: Inventory, is_english: bool) -> None:
        if architecture.context != "all" and not is_english:
            raise DsdmError(f"The context {architecture.context!r} needs English. Use all.")
        self.architecture = self._counting = architecture
        if architecture.symbol == "auto" and is_english:
            # Tags alone, which suit the revised model for chunks, say little about a sense.
            self._counting = replace(architecture, symbol="word+tag")
        self._inventory = inventory
        self._templates = ("word tag" if is_english else "word",)
        self._models: dict[int, CountedModel] = {}
        self._create(1)  # It checks the symbol and the smoothing.

    def _create(self, n_senses: int) -> CountedModel:
        return self._counting.create(Task(int(n_senses), False, self._templates))

    def _model(self, entry: int) -> CountedModel:
        if entry not in self._models:
            self._models[entry] = self._create(self._inventory.sizes[entry])
        return self._models[entry]

    @property
    def is_trained(self) -> bool:
        """It counts its corpus as it is made."""
        return True

    def _contexts(self, choices: Choices) -> Sequences:
        """A sequence for each target: itself, amid the nearest words that the settings keep."""
        expressions, settings = choices.expressions, self.architecture
        words, is_kept = expressions.words.sentences, np.ones(len(expressions.first), bool)
        if settings.drops_words:
            is_kept = np.isin(expressions.first, settings.kept_items(words))
        if settings.context == "open":
            is_kept &= expressions.classes < len(PART_NAMES)
        elif settings.context == "heads" and expressions.words.heads is not None:
            is_kept &= expressions.words.heads[expressions.last]
        kept, targets = np.append(np.flatnonzero(is_kept), -1), choices.targets[:, None]
        steps = np.arange(settings.window)
        left = kept[:-1].searchsorted(targets) - settings.window + steps
        right = kept[:-1].searchsorted(targets, "right") + steps
        # A place past either end is clipped to the -1.
        left, right = (kept[side.clip(-1, len(kept) - 1)] for side in (left, right))
        items = np.hstack([left, targets, right])
        sentences = expressions.sentences.searchsorted(targets, "right")
        inside = (expressions.sentences[sentences - 1] <= items) & (
            items < expressions.sentences[sentences]
        )
        bounds = np.concatenate([[0], inside.sum(axis=1).cumsum()]).astype(np.int32)
        views = words.views[expressions.first[items[inside]]]
        views[:, COLUMN["tag"]] = expressions.classes[items[inside]] + 1
        return Sequences(views, bounds, words.lexeme)

    def _by_entry(self, choices: Choices) -> Iterator[tuple[int, Classes, Sequences]]:
        """Each entry, with its targets' candidates and contexts."""
        contexts, order = self._contexts(choices), choices.entries.argsort(kind="stable")
        entries, firsts = np.unique(choices.entries[order], return_index=True)
        for entry, targets in zip(entries.tolist(), np.split(order, firsts[1:]), strict=False):
            candidates = gather_runs(choices.bounds, targets)[0].reshape(len(targets), -1)
            yield entry, candidates, contexts.select(targets)[1]

    def score(self, choices: Choices) -> Floats:
        # An entry that was never seen keeps the inventory's order.
        scores = -np.log1p(choices.ranks, dtype=np.float32)
        for entry, candidates, contexts in self._by_entry(choices):
            if entry in self._models:
                scores[candidates] = self._combine(self._models[entry], contexts)
        return scores

    def _combine(self, model: CountedModel, contexts: Sequences) -> Floats:
        lattice, settings = model.lattice(contexts), self.architecture
        emissions = model.events[0]
        counts = np.bincount(emissions.classes[:, 0], emissions.counts, model.task.n_classes)
        prior = logarithm(counts / counts.sum()).astype(np.float32)
        if settings.equal_priors or settings.sum_scores:
            lattice.scores -= prior
        lattice.scores[:, counts == 0] += IMPOSSIBLE
        if settings.sum_scores:
            totals = np.add.reduceat(lattice.scores, contexts.bounds[:-1])
            return totals if settings.equal_priors else totals + prior
        votes = lattice.posteriors() * np.float32(TIE_BREAK / (2 * settings.window + 1))
        votes[np.arange(len(votes)), lattice.best(lattice.scores)] += 1
        return np.log(np.add.reduceat(votes, contexts.bounds[:-1]))

    def training_set(
        self, choices: Choices, is_right: NDArray[np.bool_], offsets: Floats
    ) -> "Counting":
        return Counting(self, choices, is_right)

    def count(self, choices: Choices, is_right: NDArray[np.bool_]) -> None:
        """Every symbol of a context takes its target's first gold sense."""
        for entry, candidates, contexts in self._by_entry(choices):
            gold = is_right[candidates].argmax(axis=1).repeat(np.diff(contexts.bounds))
            self._model(entry).update(contexts, gold.astype(np.int32))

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
class Counting:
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
