"""WordNet's sense keys, such as bank%1:17:01::."""

import re
from typing import NamedTuple

NOUN, VERB, ADJECTIVE, ADVERB = range(4)
PART_NAMES = ("NOUN", "VERB", "ADJ", "ADV")
# By a key's first digit. 5 is a satellite adjective.
POS_BY_DIGIT = {"1": NOUN, "2": VERB, "3": ADJECTIVE, "4": ADVERB, "5": ADJECTIVE}
SUPERSENSES = (
    "adj.all", "adj.pert", "adv.all",
    *(f"noun.{name}" for name in (
        "Tops act animal artifact attribute body cognition communication event feeling food group "
        "location motive object person phenomenon plant possession process quantity relation "
        "shape state substance time"
    ).split()),
    *(f"verb.{name}" for name in (
        "body change cognition communication competition consumption contact creation emotion "
        "motion perception possession social stative weather"
    ).split()),
    "adj.ppl",
)  # fmt: skip
SUPERSENSE_PARTS = [PART_NAMES.index(name.partition(".")[0].upper()) for name in SUPERSENSES]
KEY = re.compile(r"([^%\s]+)%([1-5]):([0-3][0-9]|4[0-4]):[0-9]+:\S*:[0-9]*")


class Key(NamedTuple):
    lemma: str
    part: int
    supersense: str


def describe_key(sense: str) -> Key | None:
    """None if the sense is not a key."""
    match = KEY.fullmatch(sense)
    return Key(match[1], POS_BY_DIGIT[match[2]], SUPERSENSES[int(match[3])]) if match else None
