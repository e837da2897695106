"""The phrases that may stand for something: pronouns, names, descriptions and lists."""

from dataclasses import dataclass, field

from ...lang.en.pronouns import (
    ARTICLES,
    DEFINITE,
    HE,
    POSSESSIVE,
    POSSESSIVE_MARKS,
    PRONOUNS,
    SHE,
    THEY,
    TITLE_GENDERS,
)
from ..entities.consistency import VALUES
from ..layers import MENTION_KINDS
from ..parse_view import Parse
from .nouns import ENTITY_CATEGORIES, PEOPLE, Category, NounLexicon

PRONOUN, NAME, DESCRIPTION, LIST = MENTION_KINDS
# A noun with one of these relations is only part of another's phrase.
INSIDE = frozenset(
    "compound flat nmod:desc amod goeswith fixed nummod obl:unmarked nmod:unmarked".split()
)
GENDERS = {HE: Category.MALE, SHE: Category.FEMALE}
BARE, DEFINITE_ARTICLE, DEMONSTRATIVE, INDEFINITE, OWNED = range(5)


@dataclass(slots=True, eq=False)
class Mention:
    head: int
    first: int
    last: int
    kind: str
    is_plural: bool = False
    category: Category = Category.UNKNOWN
    label: str = ""
    """Its entity's."""
    name: tuple[str, ...] = ()
    """In lower case. An apposition may lend it, as it may the noun."""
    noun: str = ""
    person: int = 0
    case: int = 0
    """These two are a pronoun's."""
    determiner: int = BARE
    appositions: list["Mention"] = field(default_factory=list)


def find_name(parse: Parse, noun: int) -> tuple[int, int, str] | None:
    """The name that a noun heads, without a title or an article, and its entity's label."""
    words = [noun, *(child for child in parse.children[noun] if parse.relations[child] == "flat")]
    for word in words:
        if entity := parse.entities.get(word):
            first, last, label = entity
            if label in VALUES:
                return None
            first += first < last and (
                parse.lower[first] == "the"
                or (label == "PERSON" and parse.lower[first] in TITLE_GENDERS)
            )
            last -= first < last and parse.lower[last] in POSSESSIVE_MARKS
            return first, last, label
    if parse.tags[words[-1] if parse.lower[noun] in TITLE_GENDERS else noun][:3] != "NNP":
        return None
    first, last = parse.noun_phrase(noun)
    while parse.tags[first][:3] != "NNP" or (first < last and parse.lower[first] in TITLE_GENDERS):
        first += 1
        if first > last:
            return None
    return first, last, ""


def find_mentions(parse: Parse, lexicon: NounLexicon, begin: int, end: int) -> list[Mention]:
    """In one text, by their heads. An apposition is under the mention that it describes."""
    found: dict[int, Mention] = {}
    lists, named = [], set()
    for word in range(begin, end):
        tag = parse.tags[word]
        if tag[:3] == "PRP":
            is_empty = (
                parse.lower[word] == "it"
                and parse.relations[word] == "nsubj"
                and parse.lemmas[parse.heads[word]] in lexicon.impersonal_verbs
            )
            if parse.lower[word] in PRONOUNS and not is_empty:
                found[word] = _pronoun(parse, word)
        elif tag[:2] == "NN" and parse.relations[word] not in INSIDE:
            entity = parse.entities.get(word)
            if entity and (
                entity[2] in VALUES
                or entity in named
                or (
                    parse.lower[word] in TITLE_GENDERS
                    and word < entity[1]
                    and parse.child(word, "flat") is None
                )
            ):
                continue
            named.add(entity)
            found[word] = _nominal(parse, lexicon, word)
            if parse.relations[word] != "conj" and parse.child(word, "conj") is not None:
                items = [
                    one
                    for one in parse.conjuncts(word)
                    if not entity or one > entity[1] or one == word
                ]
                if len(items) > 1:
                    edges = parse.noun_phrase(word)[0], parse.noun_phrase(max(items))[1]
                    lists.append(Mention(word, *edges, LIST, True, noun="and"))
    for word in [word for word in found if parse.relations[word] == "appos"][::-1]:
        host = found.get(parse.heads[word])
        if host and host.kind != PRONOUN and _can_describe(host, found[word]):
            _lend(host, found.pop(word))
    return sorted([*found.values(), *lists], key=lambda one: (one.head, one.kind == LIST))


def _pronoun(parse: Parse, word: int) -> Mention:
    person, case = PRONOUNS[parse.lower[word]]
    category = GENDERS.get(person, Category.UNKNOWN)
    case = POSSESSIVE if parse.tags[word] == "PRP$" else case
    return Mention(
        word,
        word,
        word,
        PRONOUN,
        person == THEY,
        category,
        noun=parse.lower[word],
        person=person,
        case=case,
    )


def _nominal(parse: Parse, lexicon: NounLexicon, word: int) -> Mention:
    first, last = parse.noun_phrase(word)
    is_plural, opener = parse.tags[word][-1] == "S", parse.lower[first]
    if opener in DEFINITE:
        determiner = DEFINITE_ARTICLE if opener == "the" else DEMONSTRATIVE
    else:
        determiner = (
            INDEFINITE
            if opener in ARTICLES
            else BARE
            if parse.child(word, "nmod:poss") is None
            else OWNED
        )
    if not (name := find_name(parse, word)):
        lemma = parse.lemmas[word]
        category = lexicon.nouns.get(lemma, Category.UNKNOWN)
        return Mention(
            word, first, last, DESCRIPTION, is_plural, category, noun=lemma, determiner=determiner
        )
    start, end, label = name
    words = tuple(parse.lower[start : end + 1])
    category, noun = ENTITY_CATEGORIES.get(label, Category.UNKNOWN), ""
    title = (
        parse.lower[start - 1] if start > min(first, parse.entities.get(start, (start,))[0]) else ""
    )
    if title and parse.tags[start - 1][:2] == "NN":
        noun = parse.lemmas[start - 1]
    if title in TITLE_GENDERS:
        category = GENDERS[TITLE_GENDERS[title]]
    elif category in (Category.PERSON, Category.UNKNOWN):
        described = lexicon.nouns.get(noun or (words[0] if len(words) > 1 else ""))
        is_sure = described in (Category.MALE, Category.FEMALE)
        category = (
            described if is_sure and described else lexicon.given_names.get(words[0], category)
        )
    is_plural &= category not in PEOPLE or determiner == DEFINITE_ARTICLE
    return Mention(
        word, start, end, NAME, is_plural, category, label, words, noun, determiner=determiner
    )


def _can_describe(host: Mention, other: Mention) -> bool:
    """In "Leeds, England" and in a list without "and", names stand side by side."""
    if host.kind == other.kind == NAME:
        return len(other.name) == 1 and other.name[0] == acronym(host.name)
    return other.kind != PRONOUN and (host.kind != other.kind or host.is_plural == other.is_plural)


def _lend(host: Mention, other: Mention) -> None:
    host.appositions += [other, *other.appositions]
    host.name, host.label, host.noun = (
        host.name or other.name,
        host.label or other.label,
        host.noun or other.noun,
    )
    is_clearer = other.category in PEOPLE and other.category < host.category <= Category.PERSON
    if (
        not host.category
        or is_clearer
        or (other.kind == NAME and other.label and host.category not in PEOPLE)
    ):
        host.category = other.category or host.category


def acronym(name: tuple[str, ...]) -> str:
    words = [word for word in name if word.isalpha() and word not in ("of", "and", "for", "the")]
    return "".join(word[0] for word in words) if len(words) > 1 else ""
