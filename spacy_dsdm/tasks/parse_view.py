"""A batch's words, trees and entities as lists, for the tasks that reason about a few words."""

from ..lang.en.tags import PENN_TAGS
from ..models.sequences import COLUMN
from .layers import ENTITIES_KEY, LEMMAS, SPACES, TAGS, TREE, Layers
from .need import Need

PARSE_NEEDS = (
    Need(TAGS, PENN_TAGS), Need(LEMMAS), Need(TREE), Need(SPACES, is_optional=True),
    Need(ENTITIES_KEY, from_docs=True),
)  # fmt: skip
# spaCy's relations in the terms of Universal Dependencies.
UNIVERSAL = {
    "nsubjpass": "nsubj:pass", "csubjpass": "csubj", "auxpass": "aux:pass", "dobj": "obj",
    "dative": "iobj", "poss": "nmod:poss", "relcl": "acl:relcl", "neg": "advmod",
    "prt": "compound:prt", "npadvmod": "obl:unmarked", "preconj": "cc:preconj",
    "predet": "det", "det:predet": "det", "oprd": "xcomp", "acomp": "attr",
    "obl:tmod": "obl:unmarked",
    "nsubj:outer": "nsubj", "csubj:pass": "csubj", "csubj:outer": "csubj", "obl:agent": "obl",
}  # fmt: skip
SUBJECTS = ("nsubj", "nsubj:pass")
# What a noun's own phrase has before it, and after it.
BEFORE_NOUN = frozenset("det amod compound nummod nmod:poss nmod:desc nmod quantmod flat".split())
AFTER_NOUN = frozenset("flat nummod compound goeswith fixed".split())


class Parse:
    """Either scheme reads as Universal Dependencies, but that a copula may head its clause."""

    def __init__(self, layers: Layers) -> None:
        self.words = layers.strings(layers.words.columns[:, COLUMN["orth"]])
        self.lower = [word.lower().replace("’", "'") for word in self.words]
        self.lemmas = [lemma.lower() for lemma in layers.strings(layers[LEMMAS])]
        self.tags = layers.strings(layers[TAGS])
        self.spaces: list[int] = layers[SPACES].tolist()
        self.relations = [UNIVERSAL.get(name, name) for name in layers.strings(layers[TREE])]
        self.heads: list[int] = layers.heads.tolist()
        self.text_bounds: list[int] = layers.text_bounds.tolist()
        self.bounds: list[int] = layers.words.bounds.tolist()
        self.sentences = [
            n for n, end in enumerate(self.bounds[1:]) for _ in range(self.bounds[n], end)
        ]
        if "pobj" in self.relations or "pcomp" in self.relations:
            self._demote_prepositions()
        self.children: list[list[int]] = [[] for _ in self.heads]
        for word, head in enumerate(self.heads):
            if head != word:
                self.children[head].append(word)
        self.entities: dict[int, tuple[int, int, str]] = {
            word: (first, last, label)
            for first, last, label, _ in layers.span_rows(ENTITIES_KEY)
            for word in range(first, last + 1)
        }

    def _demote_prepositions(self) -> None:
        heads, relations = self.heads, self.relations
        for word, relation in enumerate(relations):
            marker = heads[word]
            if relation in ("pobj", "pcomp") and relations[marker] in ("prep", "agent", "iobj"):
                is_nominal, is_clause = (
                    self.tags[heads[marker]][:2] == "NN",
                    self.tags[word][:2] == "VB",
                )
                relations[word] = (("obl", "nmod"), ("advcl", "acl"))[is_clause][is_nominal]
                relations[marker] = "mark" if is_clause else "case"
                heads[word], heads[marker] = heads[marker], word

    def child(self, word: int, *relations: str) -> int | None:
        for child in self.children[word]:
            if self.relations[child] in relations:
                return child
        return None

    def marker(self, word: int) -> str:
        """Its first preposition or subordinator, in lower case."""
        child = self.child(word, "case", "mark")
        return "" if child is None else self.lower[child]

    def left(self, word: int) -> int:
        while (own := self.children[word]) and own[0] < word:
            word = own[0]
        return word

    def right(self, word: int) -> int:
        while (own := self.children[word]) and own[-1] > word:
            word = own[-1]
        return word

    def top(self, first: int, last: int) -> int:
        """The head of a span: of its words that hang from outside, the first with substance."""
        heads, found = self.heads, last
        for word in range(first, last + 1):
            if not first <= heads[word] <= last or heads[word] == word:
                if self.relations[word] not in (
                    "case",
                    "mark",
                    "punct",
                    "det",
                    "cc",
                    "amod",
                    "compound",
                ):
                    return word
                found = word if self.relations[word] != "punct" else found
        return found

    def noun_phrase(self, noun: int, with_of: bool = False) -> tuple[int, int]:
        """Without a preposition, an apposition, a clause, or the rest of a list."""
        first = last = noun
        for child in self.children[noun]:
            relation = self.relations[child]
            if child < noun:
                first = self.left(child) if relation in BEFORE_NOUN and first == noun else first
            elif relation in AFTER_NOUN:
                last = self.right(child)
            elif (
                with_of
                and relation == "nmod"
                and self.left(child) == last + 1
                and self.marker(child) == "of"
            ):
                last = self.noun_phrase(child)[1]
        return first, last

    def conjuncts(self, word: int) -> list[int]:
        """Itself and those that follow it in a list."""
        found = [word]
        for one in found:
            found += [child for child in self.children[one] if self.relations[child] == "conj"]
        return found

    def subject(self, verb: int) -> int | None:
        """Its own, or the one that it shares with the verb above it."""
        for _ in range(4):
            subject = self.child(verb, *SUBJECTS)
            if subject is not None or self.relations[verb] not in ("conj", "xcomp", "advcl"):
                return subject
            verb = self.heads[verb]
        return None

    def text(self, first: int, last: int) -> str:
        if first == last:
            return self.words[first]
        words = (self.words[i] + " " * self.spaces[i] for i in range(first, last))
        return "".join(words) + self.words[last]
