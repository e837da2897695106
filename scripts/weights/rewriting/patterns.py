"""Rewrites plain clauses as the kinds of sentence that edited text has few of.

Each pattern raises Unfit for a clause that it cannot use.
"""

import random
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from scripts.weights.rewriting.clauses import Clause, Phrase, PhraseBank, Word
from scripts.weights.rewriting.drafts import Draft, Placed
from scripts.weights.rewriting.reports import AND, COMMA, TO, Reporter
from scripts.weights.rewriting.speaker import Unfit, require
from scripts.weights.rewriting.verb_classes import VerbClasses
from spacy_dsdm.formats.corpora.sentence import Sentence
from spacy_dsdm.tasks.chunks.iob import Chunk

WHAT = Word("what", "WP", "PRON", "what")
WHICH = Word("which", "WDT", "DET", "which", "det")
HOW_MANY = Word("how", "WRB", "ADV", "how", "advmod", 1), Word("many", "JJ", "ADJ", "many", "amod")
# The subject of each is ARG0, and its clause ARG1.
CONTROL_VERBS = ("want", "want", "need", "try", "decide", "hope", "plan", "refuse", "intend")
ADVERBS = (
    ("already", "ARGM-TMP"), ("always", "ARGM-TMP"), ("just", "ARGM-TMP"), ("never", "ARGM-NEG"),
    ("probably", "ARGM-ADV"),
)  # fmt: skip
FRONTED_ROLES = ("ARGM-TMP", "ARGM-LOC")


class Synthesizer(Reporter):
    def __init__(self, bank: PhraseBank, classes: VerbClasses, rng: random.Random) -> None:
        super().__init__(bank, classes, rng)
        self._gifts = [clause for clause in bank.clauses if clause.indirect and clause.direct]
        givers = Counter(clause.roleset for clause in self._gifts)
        shifted = (_shift_dative(one) for one in bank.clauses if givers[one.roleset] > 1)
        self._gifts += filter(None, shifted)
        objects = (one.direct.without_determiner() for one in bank.clauses if one.direct)
        self._described = [
            self._plural(phrase)
            for phrase in objects
            if phrase.words[0].tag == "JJ" and (phrase.words[0].lemma, "VB") in bank.forms
        ]

    def synthesize(self, n_sentences: int) -> Iterator[Sentence]:
        shares = {
            self.statement: 28, self.imperative: 13, self.question: 9, self.wh_object: 7,
            self.double_object: 4, self.caption: 4, self.fronted: 8, self.relative: 9,
            self.coordinated: 7, self.control: 3, self.headline: 5, self.fragment: 8,
            self.contracted: 3, self.persuasion: 4, self.description: 1, self.quotation: 5,
            self.sale: 2, self.dated: 4,
        }  # fmt: skip
        for pattern in self._rng.choices(list(shares), list(shares.values()), k=n_sentences):
            for _ in range(50):
                with suppress(Unfit):
                    yield pattern(Draft(), self._clause())
                    break

    def statement(self, draft: Draft, clause: Clause) -> Sentence:
        return draft.finish(self._say(draft, clause, 0.08), "." if self._chance(0.88) else "")

    def double_object(self, draft: Draft, _: Clause) -> Sentence:
        require(self._gifts)
        clause, person = self._rng.choice(self._gifts), self._clause().subject
        assert clause.indirect
        if person and person.role == "ARG0" and person.noun.tag != "PRP" and self._chance(0.5):
            clause = replace(clause, indirect=replace(person, role=clause.indirect.role))
        return draft.finish(self._say(draft, clause, 0.7), ".")

    def imperative(self, draft: Draft, clause: Clause) -> Sentence:
        require(clause.direct and (not clause.subject or clause.subject.role == "ARG0"))
        return draft.finish(self._predicate(draft, clause, "VB"), self._rng.choice([*"....!", ""]))

    def question(self, draft: Draft, clause: Clause) -> Sentence:
        require(not clause.direct or self._chance(0.3))
        clause = replace(clause, obliques=()) if self._chance(0.6) else clause
        auxiliary, subject = self._invert(draft, clause)
        verb = self._predicate(draft, clause, "VB", auxiliary, subject)
        draft.attach(auxiliary, verb, "aux")
        draft.attach(subject, verb, "nsubj")
        return draft.finish(verb, "?")

    def wh_object(self, draft: Draft, clause: Clause) -> Sentence:
        direct = clause.direct
        require(direct and not clause.indirect)
        assert direct
        bare = direct.without_determiner()
        if self._chance(0.4) or bare.noun.tag not in ("NN", "NNS") or bare.words[0].tag == "CD":
            bare = Phrase((WHAT,), (Chunk(0, 1, "NP"),), direct.role)
        elif bare.noun.tag == "NNS" and self._chance(0.5):
            bare = bare.after(*HOW_MANY)
        else:
            text = self._rng.choice(("which", "what"))
            bare = bare.after(WHICH._replace(text=text, lemma=text))
        asked = draft.add(bare)
        auxiliary, subject = self._invert(draft, clause)
        rest = replace(clause, direct=None, obliques=clause.obliques[: self._chance(0.4)])
        if self._chance(0.25):
            root, verb = self._infinitive(draft, rest, "VB", subject, [auxiliary], [asked])
        else:
            root = verb = self._predicate(draft, rest, "VB", asked, auxiliary, subject)
        draft.attach(asked, verb, "obj")
        draft.attach(auxiliary, root, "aux")
        draft.attach(subject, root, "nsubj")
        return draft.finish(root, "?")

    def _infinitive(
        self,
        draft: Draft,
        clause: Clause,
        tag: str,
        subject: Placed,
        upper: list[Placed],
        lower: list[Placed],
    ) -> tuple[Placed, Placed]:
        """A verb such as "want", and the clause under it. Each has more arguments before them."""
        lemma = self._rng.choice(CONTROL_VERBS)
        root, to = self._verb(draft, lemma, tag), draft.word(TO)
        verb = self._predicate(draft, clause, "VB", subject, *lower)
        later = [chunk for chunk in draft.chunks if chunk.start > verb.root]
        earlier = [chunk for chunk in draft.chunks if chunk.end <= root.start]
        draft.chunks = [*earlier, Chunk(root.start, verb.root + 1, "VP"), *later]
        draft.attach(to, verb, "mark")
        draft.attach(verb, root, "xcomp")
        wish = Placed(to.start, len(draft.words), verb.root, "ARG1")
        draft.frame(root, f"{lemma}.01", subject._replace(role="ARG0"), wish, *upper)
        return root, verb

    def control(self, draft: Draft, clause: Clause) -> Sentence:
        phrase = self._subject(clause)
        subject = draft.add(phrase)
        root, _ = self._infinitive(draft, clause, self._tense(phrase, 0.5), subject, [], [])
        draft.attach(subject, root, "nsubj")
        return draft.finish(root, ".")

    def contracted(self, draft: Draft, clause: Clause) -> Sentence:
        """Only the verb after "'d" shows whether that is "had" or "would"."""
        text, role = (
            self._rng.choice(("I", "we", "you", "they", "he", "she")),
            self._subject(clause).role,
        )
        subject = draft.word(Word(text, "PRP", "PRON", text), "NP", role)
        is_modal = self._chance(0.4)
        clitic = Word("'d", "MD", "AUX", "would") if is_modal else Word("'d", "VBD", "AUX", "have")
        helpers = [draft.word(clitic, role="ARGM-MOD" * is_modal)]
        if self._chance(0.4):
            adverb, adverb_role = self._rng.choice(ADVERBS)
            helpers.append(draft.word(Word(adverb, "RB", "ADV", adverb), role=adverb_role))
        verb = self._predicate(draft, clause, "VB" if is_modal else "VBN", subject, *helpers)
        draft.chunks[1] = draft.chunks[1]._replace(start=subject.end)
        for part, dep in zip((subject, *helpers), ("nsubj", "aux", "advmod"), strict=False):
            draft.attach(part, verb, dep)
        return draft.finish(verb, ".")

    def caption(self, draft: Draft, clause: Clause) -> Sentence:
        require(clause.direct or clause.obliques)
        subject = draft.add(self._subject(clause, pronoun_share=0))
        draft.attach(self._predicate(draft, clause, "VBG", subject), subject, "acl")
        return draft.finish(subject, self._rng.choice((".", "")))

    def fronted(self, draft: Draft, clause: Clause) -> Sentence:
        phrases = [one for one in self._clause().obliques if one.role in FRONTED_ROLES]
        require(phrases)
        front = draft.add(phrases[0])
        if self._chance(0.65):
            clause = replace(
                clause, subject=self._plural(self._subject(clause)).without_determiner()
            )
        verb = self._say(draft, clause, 0.65, front)
        draft.attach(front, verb, "obl")
        return draft.finish(verb, ".")

    def relative(self, draft: Draft, clause: Clause) -> Sentence:
        has_object_gap = clause.direct and self._chance(0.55)
        phrase = clause.direct if has_object_gap else self._subject(clause, pronoun_share=0)
        require(phrase and phrase.noun.tag in ("NN", "NNS") and len(phrase.chunks) == 1)
        assert phrase
        noun = draft.add(phrase)
        commas = [draft.word(COMMA)] if self._chance(0.3) else []
        choices = ("that", "which", "", "") if has_object_gap else ("that", "who")
        text = self._rng.choice(
            ("which", "which" if has_object_gap else "who") if commas else choices
        )
        word = Word(text, "WP" if text == "who" else "WDT", "PRON", text)
        pronouns = [draft.word(word, "NP", f"R-{phrase.role}")] if text else []
        if has_object_gap:
            doer = self._subject(clause, pronoun_share=0.6)
            subject, rest = draft.add(doer), replace(clause, direct=None, obliques=())
            verb = self._predicate(draft, rest, self._tense(doer, 0.8), noun, subject, *pronouns)
            draft.attach(subject, verb, "nsubj")
        else:
            verb = self._predicate(draft, clause, self._tense(phrase, 0.7), noun, *pronouns)
        for pronoun in pronouns:
            draft.attach(pronoun, verb, "obj" if has_object_gap else "nsubj")
        draft.attach(verb, noun, "acl:relcl")
        main = self._clause()
        whole = noun._replace(end=len(draft.words), role=self._subject(main).role)
        for comma in commas:
            draft.attach(comma, verb, "punct")
            draft.attach(draft.word(COMMA), noun, "punct")
        root = self._predicate(draft, main, self._tense(phrase, 0.75), whole)
        draft.attach(noun, root, "nsubj")
        return draft.finish(root, ".")

    def coordinated(self, draft: Draft, clause: Clause) -> Sentence:
        phrase = self._subject(clause, pronoun_share=0.3)
        subject, tag = draft.add(phrase), self._tense(phrase, 0.6)
        others = [self._clause() for _ in range(self._rng.choice((1, 1, 2)))]
        shares_object = len(others) == 1 and others[0].direct and self._chance(0.45)
        if shares_object:
            require(clause.direct and not clause.particle)
            root = self._verb(draft, clause.lemma, tag)
        else:
            root = self._predicate(draft, clause, tag, subject)
        for other in others:
            link = draft.word(AND if other is others[-1] else COMMA)
            own = subject._replace(role=self._subject(other).role)
            verb = draft.attach(self._predicate(draft, other, tag, own), root, "conj")
            draft.attach(link, verb, "cc" if other is others[-1] else "punct")
        if shares_object:
            self._share_object(draft, clause, subject, root, verb)
        draft.attach(subject, root, "nsubj")
        return draft.finish(root, ".")

    def _share_object(
        self, draft: Draft, clause: Clause, subject: Placed, first: Placed, second: Placed
    ) -> None:
        """In "buys and sells clocks", the first verb heads the object, and both are one chunk."""
        later = draft.frames[-1].arguments[1:]
        require(len(later) == 1 and later[0].start == second.root + 1)
        assert clause.direct
        start, end, _ = later[0]
        noun = next(i for i in range(start, end) if i + draft.words[i].head == second.root)
        shared = draft.attach(Placed(start, end, noun, clause.direct.role), first, "obj")
        draft.frame(first, clause.roleset, subject, shared)
        kept = [chunk for chunk in draft.chunks if not first.start <= chunk.start < start]
        draft.chunks = sorted([*kept, Chunk(first.start, start, "VP")])

    def headline(self, draft: Draft, clause: Clause) -> Sentence:
        subject = self._subject(clause, pronoun_share=0).without_determiner()
        direct = clause.direct and clause.direct.without_determiner()
        require(direct or clause.obliques)
        return draft.finish(
            self._say(draft, replace(clause, subject=subject, direct=direct), 0), ""
        )

    def description(self, draft: Draft, _: Clause) -> Sentence:
        """A fragment whose adjective could be a command, as in "open fields and a low wall"."""
        require(self._described)
        first = self._rng.choice(self._described)
        return self._list(draft, first, [self._clause().direct][: self._chance(0.6)])

    def fragment(self, draft: Draft, clause: Clause) -> Sentence:
        """Without these, any sentence that lacks a known verb would be given one."""
        first = clause.direct
        require(first and len(first.words) > 1 + self._chance(0.6))
        assert first
        first = first.without_determiner() if self._chance(0.5) else first
        return self._list(draft, first, [self._clause().direct][: self._chance(1 / 3)])

    def _list(self, draft: Draft, first: Phrase, more: list[Phrase | None]) -> Sentence:
        require(all(phrase and phrase.noun.tag != "PRP" for phrase in (first, *more)))
        root = draft.add(first)
        for phrase in filter(None, more):
            link = draft.word(AND)
            draft.attach(link, draft.attach(draft.add(phrase), root, "conj"), "cc")
        return draft.finish(root, "." if self._chance(0.25) else "")


def _shift_dative(clause: Clause) -> Clause | None:
    """From "sold a van to the couple" to "sold the couple a van"."""
    for oblique in clause.obliques if clause.direct and clause.direct.noun.tag != "PRP" else ():
        if oblique.words[0].lemma == "to" and oblique.role == "ARG2":
            return replace(clause, indirect=oblique.without_first(), obliques=())
    return None
