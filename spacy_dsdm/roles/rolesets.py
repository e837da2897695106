"""Chooses a predicate's roleset among those that its lemma had in training."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from spacy.strings import get_string_id

from ..kernels.core.sparse import hash_rows
from ..kernels.core.words import word_key
from ..kernels.roles.views import WORD_VIEWS
from ..models.catalogue import model_from_state
from ..models.fitted import Dsdm, FittedModel
from ..models.interface import Task
from ..models.lookup import Lookup
from ..models.sequences import UNKNOWN, Classes, Floats, Hashes, Sequences
from ..models.survey import Survey
from ..models.training import SequenceTrainingSet
from ..models.weight_file import State
from .frames import KINDS
from .inventory import LIGHT_VERB, RolesetInventory
from .syntax import Syntax
from .templates import ROLESET_TEMPLATES

# A lemma's rarer rolesets are never chosen.
MOST_ROLESETS = 16
PARTICLE_REACH = 32
MODEL = Dsdm(margin=1, temperature=1.2, dropout=0.2, prune=0.1, learn_rate=0.2)
VIEWS = (*WORD_VIEWS, "entry", "second_next")
WORD, LEMMA, PARTICLE, NEXT = map(WORD_VIEWS.index, ("word", "lemma", "particle", "next"))

# Scores the predicates' choices, in place of the table.
Ranker = Callable[[Classes], Floats]


def _keys(views: Hashes, kinds: Classes) -> list[Hashes]:
    """From the most telling to the least: with the particle, the lemma, and the bare word."""
    kind, nothing = kinds.astype(np.uint64), np.zeros(len(kinds), np.uint64)
    rows = [
        (views[:, LEMMA], views[:, PARTICLE]),
        (views[:, LEMMA], nothing),
        (views[:, WORD], nothing),
    ]
    return [hash_rows(np.stack([*row, kind], axis=1)) for row in rows]


def survey_rolesets(
    syntax: Syntax, words: Classes, kinds: Classes, gold: Sequence[str], survey: Survey
) -> None:
    by_particle, by_lemma, by_word = (k.tolist() for k in _keys(syntax.views.views[words], kinds))
    survey.add("rolesets", zip(by_particle, gold, strict=True))
    survey.add("forms", zip(by_word, by_lemma, strict=True))


def _particle_key(roleset: str) -> int:
    particle = roleset.rpartition(".")[0].partition("_")[2]
    return word_key(particle) if particle else 0


def _particle_text(syntax: Syntax, word: int) -> str:
    views = syntax.views.views
    found = np.flatnonzero(views[word : word + PARTICLE_REACH, WORD] == views[word, PARTICLE])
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
        # If the frame files lack one of these, they know it by another name, or imply it.
        self._never_withdrawn = np.array(
            [*(n.endswith((".01", LIGHT_VERB)) for n in self.names), False]
        )

    @classmethod
    def create(cls, survey: Survey) -> "Rolesets":
        """From what `survey_rolesets` counted."""
        names = sorted({name for _, name in survey["rolesets"]})
        places = {name: place for place, name in enumerate(names)}
        counts: dict[int, Counter[int]] = defaultdict(Counter)
        for (key, name), count in survey["rolesets"].items():
            counts[key][places[name]] = count
        rows = {key: row for row, key in enumerate(counts, 1)}
        choices = np.full((len(rows) + 1, MOST_ROLESETS), UNKNOWN, np.int32)
        for key, row in rows.items():
            common = [place for place, _ in counts[key].most_common(MOST_ROLESETS)]
            choices[row, : len(common)] = common
        # A word whose lemma was wrong, as after a wrong tag, can still be known by its form.
        forms = reversed(survey["forms"].most_common())
        aliases = {form: rows[lemma] for (form, lemma), _ in forms if lemma in rows}
        model = MODEL.create(Task(MOST_ROLESETS, False, ROLESET_TEMPLATES, VIEWS))
        return cls(tuple(names), Lookup.from_mapping(aliases | rows), choices, model)

    def describe(self, syntax: Syntax, words: Classes, kinds: Classes) -> tuple[Classes, Sequences]:
        """Each predicate's choices, and its views."""
        every = syntax.views.views
        views = np.zeros((len(words), len(VIEWS)), np.uint64)
        views[:, : len(WORD_VIEWS)] = every[words]
        entries = np.zeros(len(words), np.intp)
        for keys in reversed(_keys(views, kinds)):
            found = self.entries.get_all(keys)
            np.copyto(entries, found, where=found > 0)
        following = np.minimum(words + 1, len(every) - 1)
        views[:, len(WORD_VIEWS)] = entries
        views[:, len(WORD_VIEWS) + 1] = every[following, NEXT] * (views[:, NEXT] != 0)
        bounds = np.arange(len(words) + 1, dtype=np.int32)
        return self.choices[entries], replace(syntax.views, views=views, bounds=bounds)

    def training_set(
        self, syntax: Syntax, words: Classes, kinds: Classes, gold: Sequence[str]
    ) -> SequenceTrainingSet:
        choices, items = self.describe(syntax, words, kinds)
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
        particles = items.views[:, [PARTICLE]]
        names_it = (self._particles[choices] == particles) & (particles != 0)
        is_open = np.where(names_it.any(axis=1, keepdims=True), names_it, choices >= 0)
        if inventory:
            is_listed = inventory.places.get_all(self._ids[choices].ravel()) > 0
            is_live = is_open & (is_listed.reshape(choices.shape) | self._never_withdrawn[choices])
            np.copyto(is_open, is_live, where=is_live.any(axis=1, keepdims=True))
        return np.where(
            is_open, rank(choices) if rank else self.model.score(items), np.float32(-np.inf)
        )

    def name(self, place: int, kind: int, inventory: RolesetInventory | None) -> str:
        name = self.names[place]
        return inventory.current_name(name, KINDS[kind - 1]) if inventory else name

    def predict(
        self,
        syntax: Syntax,
        words: Classes,
        kinds: Classes,
        inventory: RolesetInventory | None = None,
        rank: Ranker | None = None,
    ) -> tuple[Hashes, list[str], Classes]:
        """Each roleset's string id, the strings, and each predicate's end, after any particle."""
        choices, items = self.describe(syntax, words, kinds)
        scores = self.score(choices, items, inventory, rank)
        places = choices[np.arange(len(words)), scores.argmax(axis=1)]
        ids, particles = self._ids[places], self._particles[places]
        strings = [self.names[place] for place in set(places.tolist()) - {-1}]
        is_doubtful = places < 0
        if inventory:
            is_doubtful |= inventory.places.get_all(ids) == 0
            is_doubtful |= (items.views[:, PARTICLE] != 0) & (particles == 0)
        for i in np.flatnonzero(is_doubtful).tolist():
            name = self._settle(syntax, words[i], kinds[i], places[i], inventory)
            strings.append(name)
            ids[i] = get_string_id(name)
            if inventory:
                particles[i] = _particle_key(name)
        return ids, strings, words + 1 + ((particles != 0) & (particles == items.views[:, NEXT]))

    def _settle(
        self, syntax: Syntax, word: int, kind: int, place: int, inventory: RolesetInventory | None
    ) -> str:
        """For a lemma, or a lemma with its particle, that training lacked; or a renamed roleset."""
        text = syntax.text(word)
        lemma = syntax.string(int(syntax.lemmas[word])) or text
        if not inventory:
            return f"{lemma.lower()}.01"
        described = lemma, text, _particle_text(syntax, word), KINDS[kind - 1]
        if place < 0:
            return inventory.guess(*described)
        if described[2] and (phrasal := inventory.find(*described)):
            key = _keys(syntax.views.views[[word]], np.array([kind]))[0]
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
        model = model_from_state(state["model"], MOST_ROLESETS, VIEWS)
        if not isinstance(model, FittedModel):
            raise ValueError("its rolesets need a fitted model")
        entries = Lookup.from_state(state["entries"])
        return cls(tuple(state["names"]), entries, state["choices"], model)
