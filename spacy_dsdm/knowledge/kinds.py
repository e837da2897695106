"""Whether a participant is a company, a vehicle or a city, by WordNet and its entity's type."""

from functools import lru_cache

from ..tasks.senses.hierarchy import hypernyms
from ..tasks.senses.keys import NOUN
from .lexicon import base_form, is_synset, senses_of
from .names import PLACES
from .rows import ParticipantRow
from .terms import head_word

# Where each of OntoNotes' types stands in WordNet.
TYPE_SYNSETS = {
    "GPE": ("district.n.01", "geographical_area.n.01"),
    "PERSON": ("person.n.01",),
    "ORG": ("organization.n.01", "body.n.02", "enterprise.n.02", "press.n.02"),
    "NORP": ("people.n.01", "religion.n.02", "party.n.01"),
    "LOC": ("location.n.01", "body_of_water.n.01", "geological_formation.n.01", "land.n.04"),
    "FAC": ("structure.n.01", "facility.n.01", "way.n.06"),
    "PRODUCT": ("instrumentality.n.03", "commodity.n.01", "software.n.01"),
    "EVENT": ("social_event.n.01", "military_action.n.01", "natural_phenomenon.n.01"),
    "WORK_OF_ART": ("creation.n.02", "writing.n.02", "show.n.03", "music.n.01"),
    "LAW": ("legal_document.n.01", "law.n.02"),
    "LANGUAGE": ("language.n.01",),
    "DATE": ("time_period.n.01", "time_unit.n.01"),
    "MONEY": ("sum.n.01", "cost.n.01", "monetary_value.n.01"),
    "PERCENT": ("proportion.n.01",),
}
USUAL_SENSES = 2
BY_TYPE_ALONE = 0.8


def _is_under(synset: str, kinds: tuple[str, ...]) -> bool:
    return synset in kinds or any(one in kinds for one in hypernyms(synset))


@lru_cache(maxsize=1024)
def synsets_for(noun: str) -> tuple[str, ...]:
    """For a noun, its usual senses; a synset stands for itself."""
    if is_synset(noun):
        return (noun,)
    senses = senses_of(base_form(noun, NOUN), NOUN)
    return tuple(one.synset for n, one in enumerate(senses) if n < USUAL_SENSES or one.share > 0.1)


@lru_cache(maxsize=1024)
def _types_for(noun: str) -> frozenset[str]:
    own = synsets_for(noun)
    types = {
        type
        for type, homes in TYPE_SYNSETS.items()
        if any(_is_under(one, homes) for one in own) or any(_is_under(one, own) for one in homes)
    }
    # WordNet's countries are organisations too, but an ORG is no country.
    is_narrow = any(_is_under(one, TYPE_SYNSETS["GPE"]) for one in own)
    return frozenset({"GPE"} if is_narrow else types)


def fit(participant: ParticipantRow, noun: str) -> float:
    """1 if it is known to be of that kind, less if only its type suggests so, and else 0."""
    kinds, head = synsets_for(noun), head_word(participant.name)
    if base_form(head, NOUN) == base_form(noun, NOUN):
        return 1.0
    if participant.key:
        # A firm may be called Apple, so only places are looked up by their names.
        is_place = participant.type in PLACES or not (participant.type or "").isupper()
        own = [one.synset for one in senses_of(participant.key, NOUN)] if is_place else []
    else:
        own = [one.synset for one in senses_of(base_form(head, NOUN), NOUN)[:1]]
    if any(_is_under(one, kinds) for one in filter(None, (participant.synset, *own))):
        return 1.0
    is_known = participant.key and own and participant.type in PLACES
    return BY_TYPE_ALONE if not is_known and participant.type in _types_for(noun) else 0.0
