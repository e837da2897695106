"""How near one verb is to another in meaning, and which of their roles correspond."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..tasks.roles.definitions import define_roleset
from ..tasks.senses.hierarchy import antonyms, hypernyms
from ..tasks.senses.keys import VERB
from .lexicon import direct_hypernyms, senses_of, words_under
from .rows import verb_of

OTHER_ROLESET, SYNONYM, KIND, BROADER = 0.9, 0.8, 0.7, 0.6
# The sense chosen for a verb is often wrong, above all in a short question. So its others count
# too, but a rare one only beside a chosen one, and where VerbNet agrees.
CHOSEN, COMMON, RARE, VERBNET_GAIN, LEAST_LIKELY = 1.0, 0.7, 0.4, 1.7, 0.45
COMMON_SHARE, LEAST_SHARE = 0.12, 0.02
MAIN_ROLES = ("ARG0", "ARG1")


class Verb(NamedTuple):
    roleset: str
    synset: str | None = None

    @property
    def lemma(self) -> str:
        return verb_of(self.roleset)


@lru_cache(maxsize=8192)
def _likelihoods(verb: Verb) -> dict[str, float]:
    senses = [one for one in senses_of(verb.lemma, VERB) if one.share >= LEAST_SHARE]
    found = {one.synset: COMMON if one.share >= COMMON_SHARE else RARE for one in senses}
    if verb.synset and ".v." in verb.synset:
        return found | {verb.synset: CHOSEN}
    return found | {one.synset: CHOSEN for one in senses[:1]}


@lru_cache(maxsize=256)
def relatives(verb: Verb) -> dict[str, list[tuple[str, float, float]]]:
    """By lemma: each synset that links it, the link's worth, and how likely `verb` means it."""
    found: dict[str, list[tuple[str, float, float]]] = {verb.lemma: []}
    for sense, likelihood in _likelihoods(verb).items():
        for lemma, synset, depth in words_under(sense):
            found.setdefault(lemma, []).append((synset, KIND if depth else SYNONYM, likelihood))
        for above in direct_hypernyms(sense) if likelihood == CHOSEN else ():
            for lemma, synset, depth in words_under(above):
                if not depth:
                    found.setdefault(lemma, []).append((synset, BROADER, likelihood))
    return found


@lru_cache(maxsize=8192)
def nearness(asked: Verb, stored: Verb) -> float:
    """From 1 for the same roleset, to 0 for a verb that does not answer."""
    if asked.lemma == stored.lemma:
        return 1.0 if asked.roleset == stored.roleset else OTHER_ROLESET
    if _are_opposite(asked, stored):
        return 0.0
    gain = VERBNET_GAIN if _classes(asked.roleset) & _classes(stored.roleset) else 1.0
    best, own = 0.0, _likelihoods(stored)
    for synset, worth, likelihood in relatives(asked).get(stored.lemma, ()):
        likelihood = min(1.0, likelihood * own.get(synset, 0.0) * gain)
        if likelihood >= LEAST_LIKELY and (worth != BROADER or _share_roles(asked, stored)):
            best = max(best, worth * likelihood**0.25)
    return best


def _are_opposite(one: Verb, other: Verb) -> bool:
    """Also if `other` is a kind of the opposite, as auctioning is of selling."""
    opposites = {name for sense in _likelihoods(one) for name in antonyms(sense)}
    likely = (sense for sense, likelihood in _likelihoods(other).items() if likelihood > RARE)
    return any(opposites.intersection((sense, *hypernyms(sense))) for sense in likely)


def _classes(roleset: str) -> set[str]:
    entry = define_roleset(roleset)
    return {"-".join(name.split("-")[:2]) for name in entry.verbnet} if entry else set()


def roles_of(roleset: str) -> dict[str, str]:
    entry = define_roleset(roleset)
    return {label: name.lower() for label, name in entry.roles.items()} if entry else {}


def _share_roles(one: Verb, other: Verb) -> bool:
    """A broader verb answers if PropBank gives it the same scene: acquiring has a seller too."""
    own, others = (
        {name for label, name in roles_of(verb.roleset).items() if label not in MAIN_ROLES}
        for verb in (one, other)
    )
    return len(own & others) > 1


def role_names(description: str) -> list[str]:
    return [name for part in re.split(r"[,;:/()]| or ", description) if (name := part.strip())]


@lru_cache(maxsize=8192)
def map_role(role: str, asked: str, stored: str) -> str | None:
    """The role of the stored roleset that is this one of the asked, if there is one."""
    own, others = roles_of(asked), roles_of(stored)
    if asked == stored or role not in own or not others:
        return role
    names = set(role_names(own[role]))
    same = [label for label, name in others.items() if names.intersection(role_names(name))]
    if same:
        return role if role in same else same[0]
    # If its own label has another of our roles there, the two verbs see the event from two sides.
    rivals = {name for label in own.keys() - {role} for name in role_names(own[label])}
    is_taken = rivals.intersection(role_names(others.get(role, "")))
    return role if not is_taken and (role in MAIN_ROLES or role in others) else None
