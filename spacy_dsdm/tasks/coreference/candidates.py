"""Each mention's possible antecedents, a bounded number, with a row of feature columns for each."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from spacy.strings import hash_string

from ...lang.en.pronouns import HE, IT, LEGAL_FORMS, SHE, SPEAKER, THEY
from ..parse_view import SUBJECTS, Parse
from ..quotations import Quotations
from .mentions import (
    DEFINITE_ARTICLE,
    DEMONSTRATIVE,
    DESCRIPTION,
    LIST,
    NAME,
    PRONOUN,
    Mention,
    acronym,
)
from .nouns import PEOPLE, Category

_OWN = "kind class category number role label determiner noun verb shape place next clause".split()
# The anaphor's, the antecedent's, and the pair's. For the choice of none, the last two are 0.
PAIR_COLUMNS = (
    *(f"a_{name}" for name in _OWN), *(f"b_{name}" for name in _OWN),
    "sentences", "rank", "subject_rank", "distance", "link", "same_verb", "quotes", "salience",
    "rivals",
)  # fmt: skip
NONE = (0,) * (len(PAIR_COLUMNS) - len(_OWN) - 1)
# For a pronoun: the most candidates, and how far back they may be, in mentions and in sentences.
MOST_CANDIDATES, MOST_MENTIONS = 12, 120
REACH = {HE: 20, SHE: 20, IT: 2, THEY: 3}
MOST_NAMESAKES, DESCRIPTION_REACH = 3, 4
DISTANCES = (1, 2, 3, 5, 8, 12, 20, 35, 60)
NOT_FEMALE, NOT_MALE = (Category.MALE,), (Category.FEMALE,)
INANIMATE = frozenset(
    (
        Category.OBJECT,
        Category.TIME,
        Category.ABSTRACT,
        Category.PLACE,
        Category.ORGANISATION,
        Category.GROUP,
        Category.FIRM,
    )
)
COLLECTIVE = (Category.ORGANISATION, Category.GROUP, Category.FIRM)

key = lru_cache(maxsize=1 << 14)(hash_string)


class Question(NamedTuple):
    """Which of these, or none, is the anaphor's antecedent? None comes first among the rows."""

    anaphor: Mention
    candidates: list[Mention]
    rows: list[tuple[int, ...]]


class CandidateFinder:
    """For one text."""

    def __init__(self, parse: Parse, quotations: Quotations, mentions: list[Mention]) -> None:
        self._parse, self._quotations, self._mentions = parse, quotations, mentions
        self._by_head = {one.head: one for one in mentions if one.kind != LIST}
        self._lists = {one.head: one for one in mentions if one.kind == LIST}
        self._columns: dict[Mention, tuple[int, ...]] = {}
        self._namesakes: dict[str, list[Mention]] = defaultdict(list)
        self._uses: Counter[str] = Counter()
        self._first_sentence = parse.sentences[mentions[0].head] if mentions else 0

    def questions(self) -> Iterator[Question]:
        for place, mention in enumerate(self._mentions):
            if mention.kind == PRONOUN:
                pairs = (
                    self._for_speaker(mention)
                    if mention.person == SPEAKER
                    else self._for_pronoun(place)
                )
            elif mention.name:
                pairs = self._for_name(mention)
            else:
                pairs = (
                    self._for_description(place)
                    if mention.determiner in (DEFINITE_ARTICLE, DEMONSTRATIVE)
                    else []
                )
            if pairs:
                yield self._ask(mention, pairs)
            self._remember(mention)

    def _remember(self, mention: Mention) -> None:
        if mention.kind in (NAME, DESCRIPTION):
            for word in {*_name_keys(mention.name), mention.noun} - {""}:
                self._namesakes[word].append(mention)
                self._uses[word] += 1

    def _for_speaker(self, pronoun: Mention) -> list[tuple[Mention, str]]:
        speaker = self._by_head.get(
            self._quotations.speakers.get(self._quotations.regions.get(pronoun.head, -1), -1)
        )
        return [(speaker, "speaker")] if speaker else []

    def _for_pronoun(self, place: int) -> list[tuple[Mention, str]]:
        parse, pronoun = self._parse, self._mentions[place]
        links = self._commanders(pronoun.head)
        earliest = parse.sentences[pronoun.head] - REACH[pronoun.person]
        pairs: list[tuple[Mention, str]] = []
        for other in reversed(self._mentions[max(0, place - MOST_MENTIONS) : place]):
            if parse.sentences[other.head] < earliest or len(pairs) == MOST_CANDIDATES:
                break
            if agrees(pronoun, other) and not (other.kind == LIST and other.last >= pronoun.head):
                pairs.append((other, links.get(other.head, "")))
        for head, link in links.items():
            for later in (
                (self._by_head.get(head), self._lists.get(head))
                if head > pronoun.head and link[:5] == "nsubj"
                else ()
            ):
                if (
                    later
                    and later.kind != PRONOUN
                    and later.first > pronoun.head
                    and agrees(pronoun, later)
                ):
                    pairs.append((later, "later subject"))
        return pairs

    def _commanders(self, word: int) -> dict[int, str]:
        """The subjects, objects and heads of the clauses around a word, and how each is related."""
        parse, found, level = self._parse, {}, 0
        for _ in range(8):
            head, via = parse.heads[word], parse.relations[word]
            if head == word:
                break
            is_clause = False
            for child in parse.children[head]:
                relation = parse.relations[child]
                if child != word and relation in (*SUBJECTS, "obj", "iobj", "obl", "nmod:poss"):
                    found[child] = f"{relation[:5]} {min(level, 2)} {via.partition(':')[0]}"
                    is_clause |= relation in SUBJECTS
                    if (owner := parse.child(child, "nmod:poss")) is not None:
                        found[owner] = f"owner {relation[:5]} {min(level, 1)}"
            found.setdefault(head, f"head {min(level, 1)} {via}")
            word, level = head, level + (is_clause or parse.tags[head][:2] == "VB")
        return found

    def _for_name(self, mention: Mention) -> list[tuple[Mention, str]]:
        others = {
            other: None
            for word in _name_keys(mention.name)
            for other in self._namesakes[word][: -MOST_NAMESAKES - 1 : -1]
        }
        # The fullest name is most often the first.
        others |= {
            self._namesakes[word][0]: None
            for word in _name_keys(mention.name)
            if self._namesakes[word]
        }
        pairs = ((other, match_names(mention.name, other.name)) for other in others if other.name)
        return sorted((pair for pair in pairs if pair[1]), key=lambda pair: -pair[0].head)

    def _for_description(self, place: int) -> list[tuple[Mention, str]]:
        parse, mention = self._parse, self._mentions[place]
        own = set(parse.lemmas[mention.first + 1 : mention.last + 1])
        pairs = {}
        for other in self._namesakes[mention.noun][: -MOST_NAMESAKES - 1 : -1]:
            if other.is_plural == mention.is_plural and other.last < mention.first:
                words = {*parse.lemmas[other.first : other.last + 1], other.noun}
                pairs[other] = "fewer words" if own <= words else "other words"
        if not mention.is_plural and (
            mention.category in PEOPLE or mention.category in (*COLLECTIVE, Category.PLACE)
        ):
            earliest = parse.sentences[mention.head] - DESCRIPTION_REACH
            for other in reversed(self._mentions[max(0, place - 40) : place]):
                if parse.sentences[other.head] < earliest or len(pairs) > MOST_NAMESAKES + 2:
                    break
                if (
                    other.name
                    and other.last < mention.first
                    and _fits(mention.category, other.category)
                ):
                    is_near = parse.sentences[other.head] == parse.sentences[mention.head]
                    pairs.setdefault(other, "fits in the sentence" if is_near else "fits")
        return sorted(pairs.items(), key=lambda pair: -pair[0].head)

    def _ask(self, anaphor: Mention, pairs: list[tuple[Mention, str]]) -> Question:
        parse, regions = self._parse, self._quotations.regions
        own, rivals, n_subjects = self._describe(anaphor), min(len(pairs), 4), 0
        sentence, quotation = parse.sentences[anaphor.head], regions.get(anaphor.head, -1)
        rows = [(*own, *NONE, rivals)]
        for rank, (other, link) in enumerate(pairs, 1):
            columns, other_quotation = self._describe(other), regions.get(other.head, -1)
            is_subject = parse.relations[other.head] in SUBJECTS
            n_subjects += is_subject
            uses = self._uses[other.name[-1] if other.name else other.noun]
            n_sentences = abs(sentence - parse.sentences[other.head])
            quoted = (quotation >= 0) + 2 * (other_quotation >= 0)
            rows.append((
                *own, *columns, 2 + min(n_sentences, 4), min(rank, 6),
                1 + min(n_subjects - is_subject, 2) + 3 * is_subject,
                1 + bisect_right(DISTANCES, abs(anaphor.head - other.head)), key(link or "-"),
                1 + (own[_VERB] == columns[_VERB]),
                1 + quoted + 4 * (quotation == other_quotation),
                1 + min(uses, 4) + (uses > 8), rivals,
            ))  # fmt: skip
        return Question(anaphor, [other for other, _ in pairs], rows)

    def _describe(self, mention: Mention) -> tuple[int, ...]:
        if columns := self._columns.get(mention):
            return columns
        parse, word = self._parse, mention.head
        head, relation = parse.heads[word], parse.relations[word]
        if relation == "nmod:poss" or relation == "conj":
            relation += " of a subject" * (parse.relations[head] in SUBJECTS)
        is_modified = parse.child(word, "nmod", "acl", "acl:relcl") is not None
        has_clause = parse.child(head, "csubj", "ccomp", "advcl") is not None
        length = min(mention.last - mention.first, 3)
        self._columns[mention] = columns = (
            key(mention.kind), 8 * mention.person + mention.case + 1, 1 + mention.category,
            1 + mention.is_plural, key(relation), key(mention.label or "-"), 1 + mention.determiner,
            key(mention.noun or "-"), key(parse.lemmas[head] or "-"),
            1 + length + 4 * is_modified + 8 * bool(mention.appositions),
            1 + min(parse.sentences[word] - self._first_sentence, 2),
            key(parse.lower[min(word + 1, parse.bounds[parse.sentences[word] + 1] - 1)]),
            key(f"{parse.relations[head]} {parse.tags[head][:2]} {has_clause:d}"),
        )  # fmt: skip
        return columns


_VERB = _OWN.index("verb")


def agrees(pronoun: Mention, other: Mention) -> bool:
    """Only what is all but impossible is ruled out. The recogniser often mistakes a name's type."""
    person = pronoun.person
    if other.kind == PRONOUN:
        return other.person == person or (person, other.person) == (THEY, IT)
    if person == THEY:
        return other.is_plural or other.category in COLLECTIVE
    if other.is_plural and other.kind != NAME:
        return False
    if person == IT:
        # WordNet has a lender or a printer as a person, but many are firms or machines.
        if other.category == Category.PERSON and other.noun.endswith(("er", "or")):
            return True
        return other.category not in PEOPLE or (
            other.kind == NAME and other.category > Category.FEMALE
        )
    is_opposite = other.category in (NOT_MALE if person == HE else NOT_FEMALE)
    return not is_opposite and (
        other.category not in INANIMATE or (len(other.name) == 1 and not other.determiner)
    )


def _fits(description: Category, name: Category) -> bool:
    if description in PEOPLE:
        return name in PEOPLE and {description, name} != {Category.MALE, Category.FEMALE}
    return name == description or (description in COLLECTIVE and name in COLLECTIVE)


def core_name(name: tuple[str, ...]) -> tuple[str, ...]:
    while len(name) > 1 and (name[-1].rstrip(".") in LEGAL_FORMS or not name[-1].strip(".,&")):
        name = name[:-1]
    return name


def _name_keys(name: tuple[str, ...]) -> list[str]:
    name = core_name(name)
    return [word for word in dict.fromkeys((*name[:1], *name[-1:], acronym(name))) if word]


def match_names(later: tuple[str, ...], earlier: tuple[str, ...]) -> str:
    """How one may be a form of the other, or "" if it cannot."""
    if later == earlier or (later := core_name(later)) == (earlier := core_name(earlier)):
        return "same"
    short, full = sorted((later, earlier), key=len)
    way = "shorter" if short is later else "longer"
    if len(short) == 1 and short[0].replace(".", "") == acronym(full):
        return "acronym"
    if short == full[-len(short) :] or short == full[: len(short)]:
        return f"{way} {'start' if short[0] == full[0] else 'end'} {min(len(short), 2)}"
    return "both ends" if (short[0], short[-1]) == (full[0], full[-1]) else ""
