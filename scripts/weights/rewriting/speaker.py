"""Draws plain clauses from the bank, and says them in any tense."""

import random
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import accumulate

from scripts.weights.rewriting.clauses import Clause, Phrase, PhraseBank, Word
from scripts.weights.rewriting.drafts import Draft, Placed

PLURAL_PRONOUNS = ("i", "we", "you", "they")


class Unfit(Exception):
    pass


def require(condition: object) -> None:
    if not condition:
        raise Unfit


class Speaker:
    def __init__(self, bank: PhraseBank, rng: random.Random) -> None:
        self._bank, self._rng = bank, rng
        self._subjects: dict[tuple[str, bool], list[Phrase]] = defaultdict(list)
        for clause in bank.clauses:
            if clause.subject:
                self._subjects[clause.roleset, bool(clause.direct)].append(clause.subject)
        # Rare verbs need the help, and above all those that look like nouns.
        counts = Counter(clause.lemma for clause in bank.clauses)
        self._totals = list(
            accumulate(
                counts[clause.lemma] ** -0.5 * (1 + 2 * ((clause.lemma, "NN") in bank.forms))
                for clause in bank.clauses
            )
        )

    def _clause(self) -> Clause:
        clause = self._rng.choices(self._bank.clauses, cum_weights=self._totals)[0]
        obliques = tuple(one for one in clause.obliques if self._chance(0.75))
        direct = clause.direct
        if direct and self._chance(0.3):
            direct = self._plural(direct).without_determiner()
        return replace(clause, direct=direct, obliques=obliques)

    def _chance(self, share: float) -> bool:
        return self._rng.random() < share

    def _plural(self, phrase: Phrase) -> Phrase:
        text = self._bank.form(phrase.noun.lemma, "NNS")
        if phrase.noun.tag != "NN" or not text or not phrase.noun.text.islower():
            return phrase
        keeps_first = phrase.words[0].lemma == "the" and self._chance(0.4)
        return (phrase if keeps_first else phrase.without_determiner()).with_noun(text, "NNS")

    def _subject(self, clause: Clause, pronoun_share: float = 0.05) -> Phrase:
        """Its own, or that of the same verb elsewhere."""
        others = self._subjects.get((clause.roleset, bool(clause.direct)), [])
        taken = {one.role for one in (clause.direct, clause.indirect, *clause.obliques) if one}
        for subject in (clause.subject, *self._rng.sample(others, min(4, len(others)))):
            if subject and subject.role not in taken:
                if subject.noun.tag == "PRP" and not self._chance(pronoun_share):
                    continue
                return self._plural(subject) if self._chance(0.3) else subject
        # A verb that is seen only with pronouns, or with no subject, borrows any doer.
        subject = self._clause().subject
        require(subject and subject.role == "ARG0" and "ARG0" not in taken)
        require(others[0].role == "ARG0" if others else clause.direct)
        assert subject
        require(subject.noun.tag != "PRP")
        return subject

    def _tense(self, subject: Phrase, past_share: float) -> str:
        is_plural = subject.noun.tag == "NNS" or subject.noun.text.lower() in PLURAL_PRONOUNS
        return "VBD" if self._chance(past_share) else "VBP" if is_plural else "VBZ"

    def _verb(self, draft: Draft, lemma: str, tag: str, pos: str = "VERB") -> Placed:
        text = self._bank.form(lemma, tag)
        require(text)
        return draft.word(Word(text or "", tag, pos, lemma), "VP" if pos == "VERB" else "")

    def _predicate(self, draft: Draft, clause: Clause, tag: str, *earlier: Placed) -> Placed:
        """The verb and what follows it. `earlier` are the arguments that come before it."""
        verb = self._verb(draft, clause.lemma, tag)
        if clause.particle:
            require(not clause.direct or clause.direct.noun.tag != "PRP")
            particle = draft.attach(draft.word(clause.particle, "PRT"), verb, "compound:prt")
            verb = verb._replace(end=particle.end) if "_" in clause.roleset else verb
        parts = [(clause.indirect, "iobj"), (clause.direct, "obj")]
        parts += [(oblique, "obl") for oblique in clause.obliques]
        later = [draft.attach(draft.add(phrase), verb, dep) for phrase, dep in parts if phrase]
        draft.frame(verb, clause.roleset, *earlier, *later)
        return verb

    def _say(self, draft: Draft, clause: Clause, past_share: float, *earlier: Placed) -> Placed:
        phrase = self._subject(clause)
        subject = draft.add(phrase)
        verb = self._predicate(draft, clause, self._tense(phrase, past_share), subject, *earlier)
        draft.attach(subject, verb, "nsubj")
        return verb

    def _invert(self, draft: Draft, clause: Clause) -> tuple[Placed, Placed]:
        """An auxiliary, and the subject after it."""
        phrase = self._subject(clause, pronoun_share=0.4)
        if self._chance(0.25):
            text = self._rng.choice(("will", "will", "can", "should", "would", "could"))
            auxiliary = draft.word(Word(text, "MD", "AUX", text), role="ARGM-MOD")
        else:
            auxiliary = self._verb(draft, "do", self._tense(phrase, 0.45), "AUX")
        return auxiliary, draft.add(phrase)
