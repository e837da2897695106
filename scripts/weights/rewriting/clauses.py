"""Takes labelled sentences apart into plain clauses, whose phrases keep their labels."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from scripts.weights.wordnet_forms import inflect
from spacy_dsdm.formats.corpora.sentence import Sentence
from spacy_dsdm.tasks.chunks.iob import Chunk
from spacy_dsdm.tasks.roles.frames import Proposition

MODIFIERS = {"det", "amod", "compound", "nummod", "nmod:poss", "flat"}
NOUNS = {"NN", "NNS", "NNP", "PRP"}
# Without its clause or its dummy subject, such a verb would mean something else.
NOT_PLAIN = {"ccomp", "xcomp", "csubj", "expl", "cop"}
LONGEST_PHRASE = 5


class Word(NamedTuple):
    text: str
    tag: str
    pos: str
    lemma: str
    dep: str = ""
    head: int = 0
    """The distance to its head; 0 for the head of a phrase."""


@dataclass(frozen=True)
class Phrase:
    words: tuple[Word, ...]
    chunks: tuple[Chunk, ...]
    role: str = ""

    @property
    def root(self) -> int:
        return next(i for i, word in enumerate(self.words) if not word.head)

    @property
    def noun(self) -> Word:
        return self.words[self.root]

    def with_noun(self, text: str, tag: str) -> "Phrase":
        noun = self.noun._replace(text=text, tag=tag)
        return replace(self, words=tuple(word if word.head else noun for word in self.words))

    def without_first(self) -> "Phrase":
        chunks = (Chunk(max(0, a - 1), b - 1, label) for a, b, label in self.chunks if b > 1)
        return replace(self, words=self.words[1:], chunks=tuple(chunks))

    def without_determiner(self) -> "Phrase":
        return self.without_first() if self.words[0].dep in ("det", "nmod:poss") else self

    def after(self, *words: Word) -> "Phrase":
        """A head of 0 is this phrase's noun."""
        n, root = len(words), len(words) + self.root
        added = (word._replace(head=word.head or root - i) for i, word in enumerate(words))
        chunks = (Chunk(a and a + n, b + n, label) for a, b, label in self.chunks)
        return replace(self, words=(*added, *self.words), chunks=tuple(chunks))


@dataclass(frozen=True)
class Clause:
    lemma: str
    roleset: str
    subject: Phrase | None
    particle: Word | None
    indirect: Phrase | None
    direct: Phrase | None
    obliques: tuple[Phrase, ...]


@dataclass
class PhraseBank:
    clauses: list[Clause] = field(default_factory=list)
    forms: dict[tuple[str, str], Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    """By lemma and tag."""

    def add(self, sentence: Sentence) -> None:
        words = _words(sentence)
        for word in words:
            if word.tag.startswith(("V", "N")) and word.text.islower():
                self.forms[word.lemma, word.tag][word.text] += 1
        self.clauses += _clauses(words, sentence.propositions or [])

    def form(self, lemma: str, tag: str) -> str | None:
        """None if it was never seen, and no rule is safe."""
        if tag in ("VB", "VBP"):
            return lemma
        if seen := self.forms.get((lemma, tag)):
            return seen.most_common(1)[0][0]
        if tag in ("VBD", "VBN") and all(
            (lemma, own) not in self.forms for own in ("VB", "VBD", "VBN")
        ):
            # A verb so rare is regular, but for whether it doubles its last letter.
            return (
                None
                if re.search("[^aeiou][aeiou][^aeiouwxy]$", lemma)
                else inflect(lemma, "ed", "verb")
            )
        return inflect(lemma, "s", "verb") if tag == "VBZ" else None


def _words(sentence: Sentence) -> list[Word]:
    layers = sentence.tags, sentence.pos, sentence.lemmas, sentence.deps, sentence.heads
    rows = zip(sentence.words, *(layer or () for layer in layers), strict=True)
    words = [Word(*row[:-1], row[-1] - i) for i, row in enumerate(rows)]  # type: ignore[call-arg]
    if words[0].tag != "NNP" and words[0].text != "I":
        words[0] = words[0]._replace(text=words[0].text.lower())
    return words


def _clauses(words: list[Word], frames: list[Proposition]) -> Iterator[Clause]:
    children: dict[int, list[int]] = defaultdict(list)
    for i, word in enumerate(words):
        children[i + word.head] += [i] * (word.head != 0)
    for frame in frames:
        verb, own = words[frame.start], children[frame.start]
        is_plain = verb.pos == "VERB" and NOT_PLAIN.isdisjoint(words[i].dep for i in own)
        if not (is_plain and verb.lemma.isalpha() and verb.lemma.islower()):
            continue
        found: dict[str, list[Phrase | None]] = defaultdict(list)
        for i in own:
            role = next((role for a, b, role in frame.arguments if a <= i < b), "")
            phrase = _phrase(words, children, i) if role.startswith("ARG") else None
            is_moved = words[i].dep == "nsubj:pass" and words[i].tag != "PRP"
            found["obj" if is_moved else words[i].dep].append(phrase and replace(phrase, role=role))
        has_gap = verb.dep == "acl:relcl" or (verb.tag == "VBN" and not found["obj"])
        objects = [*found["iobj"], *found["obj"]]
        if (
            has_gap
            or found["nsubj:pass"]
            or not all(one and not _is_oblique(one) for one in objects)
        ):
            continue
        obliques = [one for one in found["obl"] if one and _is_oblique(one)]
        subject, indirect, direct = ([*found[dep], None][0] for dep in ("nsubj", "iobj", "obj"))
        particle = next((words[i] for i in own if words[i].dep == "compound:prt"), None)
        if (direct or subject) and not (subject and _is_oblique(subject)):
            parts = subject, particle, indirect, direct, tuple(obliques[:2])
            yield Clause(verb.lemma, frame.roleset, *parts)


def _is_oblique(phrase: Phrase) -> bool:
    return phrase.words[0].dep == "case"


def _phrase(
    words: list[Word], children: dict[int, list[int]], noun: int, has_tail: bool = True
) -> Phrase | None:
    """A noun with its preposition and modifiers, and the phrase after it if that is as plain."""
    if words[noun].tag not in NOUNS:
        return None
    kept = [noun]
    for i in kept:
        kept += [child for child in children[i] if words[child].dep in (*MODIFIERS, "case")]
    first, end = min(kept), max(kept) + 1
    own = [
        word._replace(head=0) if i == noun else word
        for i, word in enumerate(words[first:end], first)
    ]
    is_whole = len(kept) == len(own) <= LONGEST_PHRASE and all(word.text.isalnum() for word in own)
    if (
        not is_whole
        or any(w.dep == "case" or w.tag[0] == "W" for w in own[1:])
        or own[0].tag[0] == "W"
    ):
        return None
    start = int(own[0].dep == "case")
    chunks = [Chunk(0, 1, "PP")] * start + [Chunk(start, len(own), "NP")]
    for child in children[noun] if has_tail else ():
        if words[child].dep == "nmod" and child > noun:
            tail = _phrase(words, children, child, has_tail=False)
            if tail and _is_oblique(tail) and child - tail.root == end:
                chunks += [Chunk(a + len(own), b + len(own), label) for a, b, label in tail.chunks]
                own += words[end : end + len(tail.words)]
            break
    return Phrase(tuple(own), tuple(chunks))
