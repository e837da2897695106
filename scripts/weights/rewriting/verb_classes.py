"""Classes of verbs, from PropBank's frame files with their links to VerbNet, and from WordNet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scripts.corpora.frame_files import Roleset
from scripts.corpora.wordnet_files import WordNet

# VerbNet's classes of saying, manner of speaking, complaining, confessing and inquiring.
SPEAKING = re.compile(r"-37\.(3|7|8|10|1\.2)\b")
# And of urging, begging, compelling, ordering and advising.
DIRECTING = re.compile(r"-(58\.[123]|59(\.\d)?|60|37\.9)\b")
COMPELLING = re.compile(r"-59\b")
ACT = re.compile(
    r"action|\bdo\b|doing|asked for|appealed for|begged for|goal|into what|deed|advice", re.I
)
PRICE = re.compile(r"price\b|rent$|cost$", re.I)
ANSWERING = "answer.v.01"


class Verb(NamedTuple):
    lemma: str
    roleset: str
    roles: tuple[str, ...] = ()


class Directive(NamedTuple):
    lemma: str
    roleset: str
    person: str
    act: str
    """The roles of the person who is to act, and of the act."""
    is_forceful: bool
    """Whether the person is its object, and the act may follow "into"."""


@dataclass
class VerbClasses:
    speaking: Sequence[Verb]
    directing: Sequence[Directive]
    priced: Sequence[Verb]
    """Each with the role of its price."""

    @classmethod
    def derive(cls, rolesets: Sequence[Roleset], wordnet: WordNet) -> "VerbClasses":
        verbs = [
            (lemma, one)
            for one in rolesets
            if (lemma := one.name.rpartition(".")[0]).isalpha() and (lemma, "v") in one.aliases
            if {"ARG0", "ARG1"} <= one.roles.keys()
        ]
        speaking = {
            lemma: one.name for lemma, one in verbs[::-1] if any(map(SPEAKING.search, one.verbnet))
        }
        answering = _words_under(wordnet, ANSWERING)
        speaking = {lemma: one.name for lemma, one in verbs[::-1] if lemma in answering} | speaking
        priced = [
            Verb(lemma, one.name, (role,))
            for lemma, one in verbs
            for role, meaning in one.roles.items()
            if role > "ARG2" and PRICE.match(meaning)
        ]
        return cls(
            [Verb(*pair) for pair in sorted(speaking.items())], list(_directives(verbs)), priced
        )


def _directives(verbs: Sequence[tuple[str, Roleset]]) -> Iterator[Directive]:
    for lemma, one in verbs:
        acts = [role for role in ("ARG1", "ARG2") if ACT.search(one.roles.get(role, ""))]
        if len(acts) == 1 and "ARG2" in one.roles and any(map(DIRECTING.search, one.verbnet)):
            person = "ARG1" if acts == ["ARG2"] else "ARG2"
            yield Directive(
                lemma, one.name, person, acts[0], any(map(COMPELLING.search, one.verbnet))
            )


def _words_under(wordnet: WordNet, name: str) -> set[str]:
    found = [one for one in wordnet.synsets if one.name == name]
    for synset in found:
        found += [wordnet.synsets[number] for symbol, number in synset.pointers if symbol == "~"]
    return {word for synset in found for word in synset.words}
