"""The sentences of news and fiction that an extractor of events most needs to get right."""

import calendar
import random
from dataclasses import replace

from scripts.weights.rewriting.clauses import Clause, Phrase, PhraseBank, Word
from scripts.weights.rewriting.drafts import Draft, Placed
from scripts.weights.rewriting.speaker import Speaker, require
from scripts.weights.rewriting.verb_classes import VerbClasses
from spacy_dsdm.formats.corpora.sentence import Sentence
from spacy_dsdm.tasks.chunks.iob import Chunk

AND, COMMA = Word("and", "CC", "CCONJ", "and"), Word(",", ",", "PUNCT", ",")
TO, INTO = Word("to", "TO", "PART", "to"), Word("into", "IN", "SCONJ", "into")
OPENING, CLOSING = Word('"', "``", "PUNCT", '"'), Word('"', "''", "PUNCT", '"')
PERIODS = ("week", "month", "year", "morning", "spring", "autumn", "weekend", "quarter")


class Reporter(Speaker):
    def __init__(self, bank: PhraseBank, classes: VerbClasses, rng: random.Random) -> None:
        super().__init__(bank, rng)
        self._classes = classes
        speech, trade = ({one.roleset for one in own} for own in (classes.speaking, classes.priced))
        self._speakers = [
            one.subject
            for one in bank.clauses
            if one.roleset in speech and one.subject and one.subject.role == "ARG0"
        ]
        self._wares = [one.direct for one in bank.clauses if one.roleset in trade and one.direct]

    def _agent(self, pronoun_share: float = 0.05) -> Phrase:
        phrase = self._subject(self._clause(), pronoun_share)
        require(phrase.role == "ARG0")
        return phrase

    def persuasion(self, draft: Draft, clause: Clause) -> Sentence:
        """The object of the first verb is the subject of the second."""
        directive = self._rng.choice(self._classes.directing)
        asker, doer = self._agent(0.2), self._subject(clause, 0)
        require(doer.role == "ARG0")
        subject = draft.add(asker)
        root = self._verb(draft, directive.lemma, self._tense(asker, 0.75))
        person = draft.attach(draft.add(doer), root, "obj" if directive.is_forceful else "iobj")
        takes_into = directive.is_forceful and self._chance(0.35)
        mark = draft.word(INTO, "PP") if takes_into else draft.word(TO)
        verb = self._predicate(draft, clause, "VBG" if takes_into else "VB", person)
        if not takes_into:
            draft.chunks = [
                c._replace(start=mark.start) if c.start == mark.end else c for c in draft.chunks
            ]
        draft.attach(verb, root, "advcl" if takes_into else "xcomp")
        draft.attach(mark, verb, "mark")
        draft.attach(subject, root, "nsubj")
        act = Placed(mark.start, len(draft.words), verb.root, directive.act)
        draft.frame(root, directive.roleset, subject, person._replace(role=directive.person), act)
        return draft.finish(root, ".")

    def quotation(self, draft: Draft, clause: Clause) -> Sentence:
        """The speaker follows it, or breaks into it."""
        require(self._speakers)
        speaker, saying = self._rng.choice(self._speakers), self._rng.choice(self._classes.speaking)
        goes_on, opening = self._chance(0.45), draft.word(OPENING)
        is_command = clause.direct and self._chance(0.25)
        first = (
            self._predicate(draft, clause, "VB") if is_command else self._say(draft, clause, 0.4)
        )
        said = Placed(opening.end, len(draft.words), first.root, "ARG1")
        draft.capitalise(said.start)
        stop = COMMA if goes_on or self._chance(0.8) else Word("!", ".", "PUNCT", "!")
        for mark in (opening, draft.word(stop), draft.word(CLOSING)):
            draft.attach(mark, first, "punct")
        if speaker.noun.tag != "PRP" and self._chance(0.6):
            verb = self._verb(draft, saying.lemma, "VBD")
            subject = draft.attach(draft.add(speaker), verb, "nsubj")
        else:
            subject = draft.add(speaker)
            verb = self._verb(draft, saying.lemma, "VBD")
            draft.attach(subject, verb, "nsubj")
        if not goes_on:
            draft.frame(verb, saying.roleset, draft.attach(said, verb, "ccomp"), subject)
            return draft.finish(verb, ".")
        draft.attach(draft.word(COMMA), draft.attach(verb, first, "parataxis"), "punct")
        opening, link = (
            draft.word(OPENING),
            draft.word(self._rng.choice((AND, AND._replace(text="but", lemma="but")))),
        )
        second = draft.attach(self._say(draft, self._clause(), 0.4), first, "conj")
        draft.attach(opening, second, "punct")
        draft.attach(link, second, "cc")
        rest = Placed(link.start, len(draft.words), second.root, "C-ARG1")
        draft.frame(verb, saying.roleset, said, subject, rest)
        for end in (Word(".", ".", "PUNCT", "."), CLOSING):
            draft.attach(draft.word(end), first, "punct")
        return draft.finish(first, "")

    def sale(self, draft: Draft, _: Clause) -> Sentence:
        require(self._wares)
        verb = self._rng.choice(self._classes.priced)
        wares, price = replace(self._rng.choice(self._wares), role="ARG1"), self._price(*verb.roles)
        clause = Clause(verb.lemma, verb.roleset, self._agent(0.3), None, None, wares, (price,))
        if self._chance(0.75):
            return draft.finish(self._say(draft, clause, 0.85), ".")
        require(wares.noun.tag != "PRP")
        subject = draft.add(wares)
        helper = draft.word(Word("were" if wares.noun.tag == "NNS" else "was", "VBD", "AUX", "be"))
        root = self._predicate(draft, replace(clause, direct=None), "VBN", subject)
        draft.chunks = [
            c._replace(start=helper.start) if c.start == helper.end else c for c in draft.chunks
        ]
        draft.attach(subject, root, "nsubj:pass")
        draft.attach(helper, root, "aux:pass")
        return draft.finish(root, ".")

    def _price(self, role: str) -> Phrase:
        digits = self._rng.choice(("{}", "{}0", "{}.5", "{},000")).format(self._rng.randint(2, 90))
        numbers = [Word(digits, "CD", "NUM", digits, "nummod")]
        if "," not in digits and self._chance(0.6):
            scale = self._rng.choice(("million", "billion"))
            numbers = [
                numbers[0]._replace(dep="compound", head=1),
                Word(scale, "CD", "NUM", scale, "nummod"),
            ]
        unit = self._rng.choice(("$", "$", "£", "€", "dollar", "euro", "pound", "franc"))
        if len(unit) == 1:
            words = [
                Word(unit, "$", "SYM", unit),
                *numbers[:-1],
                numbers[-1]._replace(head=-len(numbers)),
            ]
        else:
            words = [
                *numbers[:-1],
                numbers[-1]._replace(head=1),
                Word(f"{unit}s", "NNS", "NOUN", unit),
            ]
        marker = Word("for", "IN", "ADP", "for", "case", 1 if len(unit) == 1 else len(words))
        return Phrase((marker, *words), (Chunk(0, 1, "PP"), Chunk(1, 1 + len(words), "NP")), role)

    def dated(self, draft: Draft, clause: Clause) -> Sentence:
        """As newswire has it, with a bare time between the subject and the verb."""
        phrase = self._subject(clause, pronoun_share=0)
        subject = draft.add(
            self._plural(phrase).without_determiner() if self._chance(0.3) else phrase
        )
        time = draft.add(self._time())
        verb = self._predicate(draft, clause, "VBD", subject, time)
        draft.attach(subject, verb, "nsubj")
        draft.attach(time, verb, "obl:unmarked")
        return draft.finish(verb, ".")

    def _time(self) -> Phrase:
        day, period = self._rng.choice(list(calendar.day_name)), self._rng.choice(PERIODS)
        near, late = (
            self._rng.choice(("today", "yesterday")),
            self._rng.choice(("earlier", "late", "early")),
        )
        weekday, span, recent = (
            Word(day, "NNP", "PROPN", day),
            Word(period, "NN", "NOUN", period),
            Word(near, "NN", "NOUN", near),
        )
        last, this = (
            Word("last", "JJ", "ADJ", "last", "amod", 1),
            Word("this", "DT", "DET", "this", "det", 1),
        )
        adverb = Word(
            late, "RBR" if late == "earlier" else "RB", "ADV", late.replace("ier", "y"), "advmod", 1
        )
        words = self._rng.choice(
            [
                (weekday,),
                (recent,),
                (last, weekday),
                (last, span),
                (this, span),
                (adverb, recent),
                (adverb, weekday),
            ]
        )
        return Phrase(words, (Chunk(0, len(words), "NP"),), "ARGM-TMP")
