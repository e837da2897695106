"""Lemmas by learned edits: the longest ending with a rule decides, given the tag.

Rules are stored under hashes, and only where they differ from the next shorter ending's.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from os.path import commonprefix
from typing import TypeVar

import numpy as np
from spacy.strings import get_string_id, hash_string

from ...kernels.core.tagging import LemmaCache
from ...kernels.core.words import plain
from ...models.labels import Labels, Spelled
from ...models.lookup import Lookup
from ...models.sequences import Hashes, Sequences
from ...models.weight_file import State
from .lexicon import Entry

# How many characters to cut from the end of a word, and what to append.
Edit = tuple[int, str]
Choice = TypeVar("Choice", Edit, int)

NO_EDIT: Edit = (0, "")
CASINGS: tuple[Callable[[str], str], ...] = (str, str.lower, str.capitalize, str.upper)
LONGEST_ENDING = 7


def _ending_key(tag: str, ending: str) -> int:
    return hash_string(f"{tag}\t-{ending}")


def _word_key(tag: str, word: str) -> int:
    return hash_string(f"{tag}\t={word}")


class Lemmatizer:
    reads_clitics = False

    def __init__(
        self, edits: Sequence[Edit], rules: Lookup, casings: Lookup, reads_clitics: bool = False
    ) -> None:
        """`rules` and `casings` give positions in `edits` and CASINGS, counted from 1."""
        self._edits = [(int(cut), str(ending)) for cut, ending in edits]
        self._rules, self._casings = rules, casings
        self.reads_clitics, self._cache = reads_clitics, LemmaCache()
        if rules.largest > len(edits) or casings.largest > len(CASINGS):
            raise ValueError("a lemma rule names an edit that does not exist")

    def __setstate__(self, state: State) -> None:
        vars(self).update(state, _cache=LemmaCache())

    def __call__(self, form: str, tag: str) -> str:
        return self._derive(plain(form), tag) or form

    def apply(
        self,
        words: Sequences,
        string: Callable[[int], str],
        tags: Labels,
        find_perfects: Callable[[Sequences], Sequence[int]],
    ) -> tuple[Hashes, Spelled]:
        """Each tagged word's lemma id, and those lemmas that are not the word itself."""

        def derive(orth: int, tag: int) -> tuple[int, str]:
            lemma = self(string(orth), tags.names[tags.index.row(tag) - 1])
            return get_string_id(lemma), lemma

        ids, changed, names = self._cache.look_up(words.columns, derive)
        if self.reads_clitics and (perfects := find_perfects(words)):
            ids[perfects] = have = get_string_id("have")
            return ids, Spelled(np.append(changed, np.uint64(have)), [*names, "have"])
        return ids, Spelled(changed, names)

    def _derive(self, word: str, tag: str) -> str:
        lower = word.lower()
        rule = self._rules.get(_word_key(tag, lower))
        length = min(LONGEST_ENDING, len(lower) - 1)
        while not rule and length >= 0:
            rule = self._rules.get(_ending_key(tag, lower[len(lower) - length :]))
            length -= 1
        casing = self._casings.get(_word_key(tag, word)) or self._casings.get(_ending_key(tag, ""))
        edited = _apply(self._edits[rule - 1] if rule else NO_EDIT, word)
        return CASINGS[casing - 1 if casing else 0](edited)

    @classmethod
    def learn(
        cls, counts: Mapping[Entry, int], listed: Iterable[Entry], reads_clitics: bool = False
    ) -> "Lemmatizer":
        """From a corpus's readings with their counts, which outweigh a dictionary's."""
        edit_votes: dict[tuple[str, str], Counter[Edit]] = defaultdict(Counter)
        casing_votes: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)
        weights = {entry: 1 for entry in listed if entry.lemma} | {
            entry: 10 * count for entry, count in counts.items()
        }
        for (form, tag, lemma), weight in weights.items():
            word = plain(form)
            edit = _find_edit(word.lower(), lemma.lower())
            edit_votes[tag, word.lower()][edit] += weight
            for casing, change in enumerate(CASINGS):
                if change(_apply(edit, word)) == lemma:
                    # Only the corpus knows how often a word begins a sentence.
                    casing_votes[tag, word][casing] += weight if weight > 1 else 0
        rules = _learn_rules({key: _winner(votes) for key, votes in edit_votes.items()})
        numbers = {edit: i for i, edit in enumerate(sorted(set(rules.values())), 1)}
        return cls(
            list(numbers),
            Lookup.from_mapping({key: numbers[edit] for key, edit in rules.items()}),
            Lookup.from_mapping(_learn_casings(casing_votes)),
            reads_clitics,
        )

    def to_state(self) -> State:
        rules, casings = self._rules.to_state(), self._casings.to_state()
        clitics = {"reads_clitics": True} if self.reads_clitics else {}
        return {"edits": self._edits, "rules": rules, "casings": casings, **clitics}

    @classmethod
    def from_state(cls, state: State) -> "Lemmatizer":
        rules, casings = Lookup.from_state(state["rules"]), Lookup.from_state(state["casings"])
        return cls(state["edits"], rules, casings, bool(state.get("reads_clitics")))


def _find_edit(word: str, lemma: str) -> Edit:
    shared = len(commonprefix([word, lemma]))  # noqa: RUF071
    return len(word) - shared, lemma[shared:]


def _apply(edit: Edit, word: str) -> str:
    cut, ending = edit
    return word[: max(0, len(word) - cut)] + ending


def _winner(votes: Counter[Choice]) -> Choice:
    return max(sorted(votes), key=votes.__getitem__)


def _learn_rules(edits: dict[tuple[str, str], Edit]) -> dict[int, Edit]:
    rules: dict[int, Edit] = {}
    inherited = dict.fromkeys(edits, NO_EDIT)
    for length in range(LONGEST_ENDING + 1):
        groups = defaultdict(list)
        for tag, word in edits:
            if len(word) > length:
                groups[tag, word[len(word) - length :]].append((tag, word))
        for (tag, ending), members in groups.items():
            if len(members) == 1:
                continue  # One irregular word must not make a rule for others.
            votes = Counter(edits[member] for member in members if edits[member][0] <= length)
            if votes and votes[best := _winner(votes)] > max(1, votes[inherited[members[0]]]):
                rules[_ending_key(tag, ending)] = best
                inherited.update(dict.fromkeys(members, best))
    rules.update((_word_key(*key), edit) for key, edit in edits.items() if edit != inherited[key])
    return rules


def _learn_casings(votes: dict[tuple[str, str], Counter[int]]) -> dict[int, int]:
    """Each tag keeps or lowers a word's case; the words that do otherwise are listed."""
    by_tag: dict[str, Counter[int]] = defaultdict(Counter)
    for (tag, _), choices in votes.items():
        by_tag[tag].update({0: choices[0], 1: choices[1]})
    usual = {tag: _winner(choices) for tag, choices in by_tag.items()}
    casings = {_ending_key(tag, ""): casing + 1 for tag, casing in usual.items()}
    for (tag, word), choices in votes.items():
        best = _winner(choices)
        if usual[tag] not in choices or choices[best] > choices[usual[tag]]:
            casings[_word_key(tag, word)] = best + 1
    return casings
