"""From each mention's antecedents to chains.

A mention's probability of standing for a thing is summed over all its antecedents that may.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...lang.en.pronouns import HE, IT, PLAIN, SHE, SPEAKER
from ..parse_view import SUBJECTS, Parse
from ..quotations import Quotations
from .candidates import Question
from .mentions import GENDERS, NAME, PRONOUN, Mention

# Smaller shares are not passed on, which keeps the time linear.
NEGLIGIBLE = 0.02
SHARPNESS = 2
PERSONS = {category: person for person, category in GENDERS.items()}


class Linker:
    """For one text. A thing is known by its first mention."""

    def __init__(self, parse: Parse, mentions: Sequence[Mention], threshold: float) -> None:
        self._parse, self._mentions, self._threshold = parse, mentions, threshold
        self._by_head = {one.head: one for one in mentions}
        self._beliefs: dict[Mention, dict[Mention, float]] = {}
        self._things: dict[Mention, tuple[Mention, float]] = {}
        # He, she or it, for the things that have been called one of those.
        self._persons = {one: PERSONS[one.category] for one in mentions if one.category in PERSONS}
        self._names = {one: one.name for one in mentions if one.name}

    def link(self, answers: Sequence[tuple[Question, Sequence[float]]]) -> None:
        """Pronouns go last, as they may point forwards."""
        for question, shares in sorted(
            answers, key=lambda answer: answer[0].anaphor.kind == PRONOUN
        ):
            mention = question.anaphor
            beliefs: dict[Mention, float] = defaultdict(float)
            for other, share in zip(question.candidates, shares[1:], strict=True):
                if share > NEGLIGIBLE / 4:
                    for thing, own in self._beliefs.get(other, {other: 1.0}).items():
                        beliefs[thing] += share * own
            barred = [thing for thing in beliefs if self._clashes(mention, thing)]
            total = max(NEGLIGIBLE, 1 - sum(map(beliefs.pop, barred)))
            best = max(beliefs, key=beliefs.__getitem__, default=mention)
            confidence = min(1.0, beliefs.get(best, 0) / total)
            if best is not mention and confidence >= self._threshold:
                self._join(mention, best, confidence)
                beliefs = beliefs if mention.kind == PRONOUN else {best: total}
            elif mention.kind == PRONOUN:
                beliefs[mention] = shares[0]
            else:
                continue
            # Doubts would otherwise multiply along a chain, each of whose links confirms it.
            powers = {thing: share**SHARPNESS for thing, share in beliefs.items()}
            total = sum(powers.values()) or 1.0
            self._beliefs[mention] = {
                thing: own / total for thing, own in powers.items() if own > NEGLIGIBLE * total
            }

    def _join(self, mention: Mention, thing: Mention, confidence: float) -> None:
        self._things[mention] = thing, confidence
        if person := self._persons.get(mention) or (mention.person == IT and IT):
            self._persons.setdefault(thing, person)
        if len(mention.name) > len(self._names.get(thing, ())):
            self._names[thing] = mention.name

    def _clashes(self, mention: Mention, thing: Mention) -> bool:
        person, known = self._persons.get(mention, mention.person), self._persons.get(thing)
        if person in (HE, SHE, IT) and known and known != person:
            return True
        # "Ann Lee" and "Tom Lee" are two, though each is "Lee".
        name = self._names.get(thing, ())
        if (
            len(mention.name) > 1
            and len(name) > 1
            and name[0] != mention.name[0]
            and not {*mention.name} < {*name}
        ):
            return not {*name} < {*mention.name}
        parse, word = self._parse, mention.head
        if mention.case == PLAIN and parse.relations[word] in ("obj", "iobj"):
            # An object that stood for its own subject would be reflexive.
            subject = self._by_head.get(parse.child(parse.heads[word], *SUBJECTS) or -1)
            return subject is not None and self._things.get(subject, (subject,))[0] is thing
        return False

    def chains(self, quotations: Quotations) -> Iterator[list[tuple[Mention, float]]]:
        """Those of two mentions or more, each mention with its confidence."""
        chains: dict[object, list[tuple[Mention, float]]] = defaultdict(list)
        for mention in self._mentions:
            thing, confidence = self._things.get(mention, (mention, 1.0))
            is_nameless = mention.person == SPEAKER and thing is mention
            own = chains[quotations.regions.get(mention.head, -1) if is_nameless else thing]
            own += [(one, confidence) for one in (mention, *mention.appositions)]
        return (chain for chain in chains.values() if len(chain) > 1)


def best_mention(chain: Sequence[Mention]) -> Mention | None:
    """The fullest name, or else the first description."""
    named = [one for one in chain if one.kind == NAME]
    others = (one for one in chain if one.kind != PRONOUN)
    return max(named, key=lambda one: one.last - one.first) if named else next(others, None)
