"""Chooses a predicate's roleset among those that its lemma had in training."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from spacy.strings import get_string_id

from ...kernels.core.sparse import hash_rows
from ...kernels.core.words import word_key
from ...kernels.roles.features import WORD_COLUMNS
from ...kernels.roles.predicates import best_rolesets, close_choices, extract_predicate_features
from ...models.catalogue import model_from_state
from ...models.fitted import Dsdm, FittedModel
from ...models.interface import ModelSpec
from ...models.lookup import Lookup
from ...models.sequences import UNKNOWN, Classes, Floats, Hashes, Sequences
from ...models.statistics import CorpusStatistics
from ...models.training import SequenceTrainingSet
from ...models.weight_file import State
from .frames import PREDICATE_KINDS
from .inventory import LIGHT_VERB, RolesetInventory
from .syntax import Syntax
from .templates import ROLESET_TEMPLATES

# A lemma's rarer rolesets are never chosen.
MOST_ROLESETS = 16
PARTICLE_REACH = 32
MODEL = Dsdm(margin=1, temperature=1.2, dropout=0.2, prune=0.1, learn_rate=0.2)
FEATURE_COLUMNS = (*WORD_COLUMNS, "entry", "second_next")
WORD, LEMMA, PARTICLE, NEXT = map(WORD_COLUMNS.index, ("word", "lemma", "particle", "next"))

# Scores the predicates' choices, in place of the table.
Ranker = Callable[[Classes], Floats]


def _keys(columns: Hashes, kinds: Classes) -> list[Hashes]:
    """From the most telling to the least: with the particle, the lemma, and the bare word."""
    kind, nothing = kinds.astype(np.uint64), np.zeros(len(kinds), np.uint64)
    rows = [
        (columns[:, LEMMA], columns[:, PARTICLE]),
        (columns[:, LEMMA], nothing),
        (columns[:, WORD], nothing),
    ]
    return [hash_rows(np.stack([*row, kind], axis=1)) for row in rows]


def count_rolesets(
    syntax: Syntax,
    words: Classes,
    kinds: Classes,
    gold: Sequence[str],
    statistics: CorpusStatistics,
) -> None:
    by_particle, by_lemma, by_word = (
        k.tolist() for k in _keys(syntax.columns.columns[words], kinds)
    )
    statistics.add("rolesets", zip(by_particle, gold, strict=True))
    statistics.add("forms", zip(by_word, by_lemma, strict=True))


def _particle_key(roleset: str) -> int:
    particle = "_" in roleset and roleset.rpartition(".")[0].partition("_")[2]
    return word_key(particle) if particle else 0


def _particle_text(syntax: Syntax, word: int) -> str:
    columns = syntax.columns.columns
    found = np.flatnonzero(columns[word : word + PARTICLE_REACH, WORD] == columns[word, PARTICLE])
    return syntax.text(word + found[0]) if len(found) else ""


@dataclass
class Rolesets:
    names: tuple[str, ...]
    entries: Lookup
    """From a key to its row in `choices`."""
    choices: Classes
    """Shape (entries + 1, MOST_ROLESETS): places in `names`, the commonest first, and then -1."""
    model: FittedModel

    def __post_init__(self) -> None:
        shape, dtype = self.choices.shape, self.choices.dtype
        if shape[1:] != (MOST_ROLESETS,) or dtype != np.int32 or self.entries.largest >= shape[0]:
            raise ValueError("its rolesets do not suit its lemmas")
        if not -1 <= self.choices.min() <= self.choices.max() < len(self.names):
            raise ValueError("it names a roleset that it lacks")
        self._particles = np.array([*map(_particle_key, self.names), 0], np.uint64)
        self._ids = np.array([*map(get_string_id, self.names), 0], np.uint64)
        self._entry_rows = self.entries.values.astype(np.int32)
        self._standings: dict[RolesetInventory | None, NDArray[np.uint8]] = {}

    def __setstate__(self, state: State) -> None:
        vars(self).update(state)
        self.__post_init__()

    @classmethod
    def create(cls, statistics: CorpusStatistics) -> "Rolesets":
        """From what `count_rolesets` counted."""
        names = sorted({name for _, name in statistics["rolesets"]})
        places = {name: place for place, name in enumerate(names)}
        counts: dict[int, Counter[int]] = defaultdict(Counter)
        for (key, name), count in statistics["rolesets"].items():
            counts[key][places[name]] = count
        rows = {key: row for row, key in enumerate(counts, 1)}
        choices = np.full((len(rows) + 1, MOST_ROLESETS), UNKNOWN, np.int32)
        for key, row in rows.items():
            common = [place for place, _ in counts[key].most_common(MOST_ROLESETS)]
            choices[row, : len(common)] = common
        # A word whose lemma was wrong, as after a wrong tag, can still be known by its form.
        forms = reversed(statistics["forms"].most_common())
        aliases = {form: rows[lemma] for (form, lemma), _ in forms if lemma in rows}
        model = MODEL.create(ModelSpec(MOST_ROLESETS, False, ROLESET_TEMPLATES, FEATURE_COLUMNS))
        return cls(tuple(names), Lookup.from_mapping(aliases | rows), choices, model)

    def extract_features(
        self, syntax: Syntax, words: Classes, kinds: Classes
    ) -> tuple[Classes, Sequences]:
        """Each predicate's choices, and its columns."""
        every, entries = syntax.columns.columns, (self.entries.index, self._entry_rows)
        columns = extract_predicate_features(every, words, kinds, *entries)
        items = Sequences(columns, np.arange(len(words) + 1, dtype=np.int32), syntax.words.lexeme)
        return self.choices.take(columns.view(np.int64)[:, len(WORD_COLUMNS)], axis=0), items

    def training_set(
        self, syntax: Syntax, words: Classes, kinds: Classes, gold: Sequence[str]
    ) -> SequenceTrainingSet:
        choices, items = self.extract_features(syntax, words, kinds)
        is_right = (
            self._ids[choices] == np.array(list(map(get_string_id, gold)), np.uint64)[:, None]
        )
        open_questions = np.flatnonzero(is_right.any(axis=1) & (choices[:, 1] >= 0))
        slots = is_right.argmax(axis=1).astype(np.int32)
        return SequenceTrainingSet(
            self.model, items.select(open_questions)[1], slots[open_questions]
        )

    def score(
        self,
        choices: Classes,
        items: Sequences,
        inventory: RolesetInventory | None = None,
        rank: Ranker | None = None,
    ) -> Floats:
        """A verb with a particle takes a roleset that names it, if there is one."""
        scores = rank(choices) if rank else self.model.score(items)
        is_live = self._standing(inventory)[0]
        close_choices(scores, choices, items.columns[:, PARTICLE], self._particles, is_live)
        return scores

    def _standing(self, inventory: RolesetInventory | None) -> NDArray[np.uint8]:
        """For each name, and then for none: whether it is live, and whether it is listed."""
        if inventory not in self._standings:
            listed = inventory.places.get_all(self._ids) > 0 if inventory else self._ids != 0
            # If the frame files lack one of these, they know it by another name, or imply it.
            stays = [*(name.endswith((".01", LIGHT_VERB)) for name in self.names), False]
            self._standings[inventory] = np.array([listed | stays, listed], np.uint8)
        return self._standings[inventory]

    def name(self, place: int, kind: int, inventory: RolesetInventory | None) -> str:
        name = self.names[place]
        return inventory.current_name(name, PREDICATE_KINDS[kind - 1]) if inventory else name

    def predict(
        self,
        syntax: Syntax,
        words: Classes,
        kinds: Classes,
        inventory: RolesetInventory | None = None,
        rank: Ranker | None = None,
    ) -> tuple[Hashes, list[str], Classes]:
        """Each roleset's string id and name, and each predicate's end, after any particle."""
        choices, items = self.extract_features(syntax, words, kinds)
        scores = self.score(choices, items, inventory, rank)
        known = self._particles, self._standing(inventory)[1], inventory is not None
        places, ends, doubtful = best_rolesets(scores, choices, items.columns, words, *known)
        ids = self._ids.take(places)
        names = [self.names[place] if place >= 0 else "" for place in places.tolist()]
        for i in doubtful:
            names[i] = self._settle(syntax, words[i], kinds[i], places[i], inventory)
            ids[i] = get_string_id(names[i])
            if inventory:
                ends[i] = words[i] + 1 + (0 != _particle_key(names[i]) == items.columns[i, NEXT])
        return ids, names, ends

    def _settle(
        self, syntax: Syntax, word: int, kind: int, place: int, inventory: RolesetInventory | None
    ) -> str:
        """For a lemma, or a lemma with its particle, that training lacked; or a renamed roleset."""
        text = syntax.text(word)
        lemma = syntax.string(int(syntax.lemmas[word])) or text
        if not inventory:
            return f"{lemma.lower()}.01"
        described = lemma, text, _particle_text(syntax, word), PREDICATE_KINDS[kind - 1]
        if place < 0:
            return inventory.guess(*described)
        if described[2] and (phrasal := inventory.find(*described)):
            key = _keys(syntax.columns.columns[[word]], np.array([kind]))[0]
            if not self.entries.get_all(key)[0]:
                return phrasal
        return self.name(place, kind, inventory)

    def to_state(self) -> State:
        return {
            "names": self.names,
            "entries": self.entries.to_state(),
            "choices": self.choices,
            "model": self.model.to_state(),
        }

    @classmethod
    def from_state(cls, state: State) -> "Rolesets":
        model = model_from_state(state["model"], MOST_ROLESETS, FEATURE_COLUMNS)
        if not isinstance(model, FittedModel):
            raise ValueError("its rolesets need a fitted model")
        entries = Lookup.from_state(state["entries"])
        return cls(tuple(state["names"]), entries, state["choices"], model)
