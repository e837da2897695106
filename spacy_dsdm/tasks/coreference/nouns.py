"""What kind of thing a noun or a name stands for."""

from dataclasses import dataclass
from enum import IntEnum

from ...models.packed import require_version
from ...models.weight_file import State

VERSION = 1


class Category(IntEnum):
    UNKNOWN = 0
    MALE = 1
    FEMALE = 2
    LIKELY_MALE = 3
    LIKELY_FEMALE = 4
    PERSON = 5
    ORGANISATION = 6
    GROUP = 7
    PLACE = 8
    ANIMAL = 9
    OBJECT = 10
    TIME = 11
    ABSTRACT = 12
    FIRM = 13


PEOPLE = frozenset(map(Category, range(Category.MALE, Category.PERSON + 1)))
ENTITY_CATEGORIES = {
    "PERSON": Category.PERSON, "PER": Category.PERSON, "ORG": Category.ORGANISATION,
    "NORP": Category.GROUP, "GPE": Category.PLACE, "LOC": Category.PLACE, "FAC": Category.PLACE,
    "PRODUCT": Category.OBJECT,
}  # fmt: skip


@dataclass(frozen=True)
class NounLexicon:
    nouns: dict[str, Category]
    """By lemma, from WordNet. A job has no gender here, whoever usually does it."""
    given_names: dict[str, Category]
    impersonal_verbs: frozenset[str]
    """Those whose subject "it" stands for nothing, as that of "rain" does."""

    def to_state(self) -> State:
        return {
            "version": VERSION,
            "nouns": _invert(self.nouns),
            "given_names": _invert(self.given_names),
            "impersonal_verbs": sorted(self.impersonal_verbs),
        }

    @classmethod
    def from_state(cls, state: State) -> "NounLexicon":
        require_version(state, VERSION)
        tables: list[dict[str, Category]] = [{}, {}]
        for table, name in zip(tables, ("nouns", "given_names"), strict=True):
            for category, words in state[name].items():
                table.update(dict.fromkeys(words.split(), Category[category]))
        return cls(tables[0], tables[1], frozenset(state["impersonal_verbs"]))


def _invert(table: dict[str, Category]) -> dict[str, str]:
    return {
        one.name: " ".join(sorted(w for w, own in table.items() if own == one)) for one in Category
    }
