"""English morphological features by rule, as in UD English EWT.

A word's Penn tag and spelling choose an entry. Where that leaves a choice, it falls to the word's
governor (the nearest verb, preposition or clause boundary before it) or to the nearest subject.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from spacy.strings import get_string_id

from ...kernels.core.table import KeyIndex
from ...kernels.core.tagging import FeatureRules
from ...kernels.core.words import word_key
from ...models.labels import Spelled
from ...models.sequences import Hashes, Sequences
from ..schemes import NO_FEATURES

# What a word is to those that it governs. Most words are passed over.
PASSED, BOUNDARY, PREPOSITION, HAVE, AUXILIARY, VERB = range(6)
# A subject's person and number.
NO_SUBJECT, FIRST, FIRSTS, SECOND, THIRD, THIRDS = range(6)
AGREEMENTS = {
    FIRST: "Sing 1",
    FIRSTS: "Plur 1",
    SECOND: "Sing 2",
    THIRD: "Sing 3",
    THIRDS: "Plur 3",
}
# What chooses among an entry's features.
BY_GOVERNOR, BY_SUBJECT, BY_CASE = range(3)
N_CHOICES = 6


class FeatureRule(NamedTuple):
    features: str | Sequence[str] = NO_FEATURES
    chosen: int = BY_GOVERNOR
    governs: int = PASSED
    agreement: int = NO_SUBJECT
    """As a subject."""
    is_finite: bool = False


def _finite(tense: str, allowed: Sequence[int]) -> FeatureRule:
    """It agrees with its subject if it can, and otherwise in the first way allowed."""
    ways = [AGREEMENTS[way if way in allowed else allowed[0]].split() for way in range(N_CHOICES)]
    features = [f"Mood=Ind|Number={n}|Person={p}|Tense={tense}|VerbForm=Fin" for n, p in ways]
    return FeatureRule(features, BY_SUBJECT, VERB, is_finite=True)


def _governed(usual: str, governor: int, special: str) -> FeatureRule:
    return FeatureRule(
        [special if way == governor else usual for way in range(N_CHOICES)], governs=VERB
    )


PAST_PARTICIPLE = "Tense=Past|VerbForm=Part"
BY_TAG = {
    **dict.fromkeys("$ '' `` -RRB- ADD AFX CC EX FW GW HYPH POS RB RP SYM".split(), FeatureRule()),
    **dict.fromkeys(", . : -LRB- NFP UH".split(), FeatureRule(governs=BOUNDARY)),
    **dict.fromkeys(("NN", "NNP"), FeatureRule("Number=Sing", agreement=THIRD)),
    **dict.fromkeys(("NNS", "NNPS"), FeatureRule("Number=Plur", agreement=THIRDS)),
    **dict.fromkeys(("JJR", "RBR"), FeatureRule("Degree=Cmp")),
    **dict.fromkeys(("JJS", "RBS"), FeatureRule("Degree=Sup")),
    **dict.fromkeys(("CD", "LS"), FeatureRule("NumType=Card")),
    **dict.fromkeys(("DT", "PDT"), FeatureRule()),
    **dict.fromkeys(("WP", "WRB"), FeatureRule("PronType=Int", governs=BOUNDARY)),
    "WDT": FeatureRule("PronType=Rel", is_finite=True),
    "WP$": FeatureRule("Poss=Yes|PronType=Rel", governs=BOUNDARY),
    "JJ": FeatureRule("Degree=Pos"),
    "PRP": FeatureRule("PronType=Prs"),
    "PRP$": FeatureRule("Case=Gen|Poss=Yes|PronType=Prs"),
    "IN": FeatureRule(governs=PREPOSITION),
    "TO": FeatureRule(governs=VERB),
    "MD": FeatureRule("VerbForm=Fin", governs=AUXILIARY, is_finite=True),
    "VB": _governed("VerbForm=Inf", BOUNDARY, "Mood=Imp|VerbForm=Fin"),
    "VBG": _governed("Tense=Pres|VerbForm=Part", PREPOSITION, "VerbForm=Ger"),
    "VBN": _governed(f"{PAST_PARTICIPLE}|Voice=Pass", HAVE, PAST_PARTICIPLE),
    "VBD": _finite("Past", (THIRD, FIRST, FIRSTS, SECOND, THIRDS)),
    "VBP": _finite("Pres", (THIRDS, FIRST, FIRSTS, SECOND)),
    "VBZ": _finite("Pres", (THIRD,)),
}
# Tags, and the words that have other features than those tags' usual ones.
BY_WORD = [
    ("DT", "the", "Definite=Def|PronType=Art"),
    ("DT", "a an", "Definite=Ind|PronType=Art"),
    ("DT PDT", "some any another either such half", "PronType=Ind"),
    ("DT PDT", "all both each every", "PronType=Tot"),
    ("DT", "no neither", "PronType=Neg"),
    ("WP", "who whom", "PronType=Rel"),
    ("NN", "someone somebody something anyone anybody anything", "Number=Sing|PronType=Ind"),
    ("NN", "everyone everybody everything", "Number=Sing|PronType=Tot"),
    ("NN", "nobody nothing", "Number=Sing|PronType=Neg"),
    ("RB", "not n't nt", "Polarity=Neg"),
    ("RB", "here there now then", "PronType=Dem"),
    ("RB", "ever anywhere somewhere sometimes", "PronType=Ind"),
    ("RB", "always everywhere", "PronType=Tot"),
    ("RB", "never nowhere", "PronType=Neg"),
    ("RB", "once twice", "NumType=Mult"),
    ("RB", "well far soon long hard early late close fast high low badly little", "Degree=Pos"),
    ("JJ", "first second third fourth fifth 0st 0nd 0rd 0th 00th", "Degree=Pos|NumType=Ord"),
    ("UH", "yes", "Polarity=Pos"),
    ("UH", "no", "Polarity=Neg"),
]
# The subject, object, possessive, independent possessive and reflexive forms.
PRONOUNS = [
    ("i me my mine myself", FIRST, "Number=Sing|Person=1"),
    ("we us our ours ourselves", FIRSTS, "Number=Plur|Person=1"),
    ("you you your yours yourself", SECOND, "Person=2"),
    ("he him his his himself", THIRD, "Gender=Masc|Number=Sing|Person=3"),
    ("she her her hers herself", THIRD, "Gender=Fem|Number=Sing|Person=3"),
    ("it it its its itself", THIRD, "Gender=Neut|Number=Sing|Person=3"),
    ("they them their theirs themselves", THIRDS, "Number=Plur|Person=3"),
]
SUBORDINATORS = "that if because while although though whether unless so"


def _word_entries() -> Iterator[tuple[str, str, FeatureRule]]:
    for tags, words, features in BY_WORD:
        for tag in tags.split():
            yield tag, words, BY_TAG[tag]._replace(features=features)
    yield "DT", "this that", FeatureRule("Number=Sing|PronType=Dem", agreement=THIRD)
    yield "DT", "these those", FeatureRule("Number=Plur|PronType=Dem", agreement=THIRDS)
    yield "IN", SUBORDINATORS, FeatureRule(governs=BOUNDARY)
    for forms, agreement, own in PRONOUNS:
        subject, object_, possessive, independent, reflexive = forms.split()
        cases = [f"Case={case}|{own}|PronType=Prs" for case in ("Acc", "Nom")]
        yield "PRP", object_, FeatureRule(cases[0])
        as_subject = cases if subject == object_ else cases[1]
        yield "PRP", subject, FeatureRule(as_subject, BY_CASE, agreement=agreement)
        yield "PRP$", possessive, FeatureRule(f"Case=Gen|{own}|Poss=Yes|PronType=Prs")
        yield "PRP", independent, FeatureRule(f"{own}|Poss=Yes|PronType=Prs")
        yield "PRP", reflexive, FeatureRule(f"{cases[0]}|Reflex=Yes")
    for tag in ("VB", "VBD", "VBG", "VBN", "VBP", "VBZ"):
        yield tag, "have has had having 've 'd", BY_TAG[tag]._replace(governs=HAVE)
    yield "VBN", "been", FeatureRule(PAST_PARTICIPLE, governs=VERB)
    for tag, words, entry in (
        ("VBP", "am 'm", _finite("Pres", (FIRST,))),
        ("VBP", "are 're", _finite("Pres", (THIRDS, FIRSTS, SECOND))),
        ("VBD", "was", _finite("Past", (THIRD, FIRST))),
        ("VBD", "were", _finite("Past", (THIRDS, FIRSTS, SECOND))),
        ("VBZ", "is does", BY_TAG["VBZ"]),
        ("VBP", "do", BY_TAG["VBP"]),
        ("VBD", "did", BY_TAG["VBD"]),
    ):
        yield tag, words, entry._replace(governs=AUXILIARY)


class EnglishFeatures:
    def __init__(self) -> None:
        keyed = {get_string_id(tag) + word_key(""): entry for tag, entry in BY_TAG.items()}
        for tag, words, entry in _word_entries():
            keyed.update((get_string_id(tag) + word_key(word), entry) for word in words.split())
        index = KeyIndex(np.array([key % 2**64 for key in keyed], np.uint64))
        # The first is for a tag of another tag set.
        entries = [FeatureRule(""), *keyed.values()]
        numbers: dict[str, int] = {}
        choices = np.zeros((len(entries), N_CHOICES), np.int32)
        for row, (features, *_) in enumerate(entries):
            own = [features] * N_CHOICES if isinstance(features, str) else features
            choices[row, : len(own)] = [numbers.setdefault(one, len(numbers)) for one in own]
        self._features = Spelled.of(list(numbers), is_lasting=True)
        traits = np.array([entry[1:] for entry in entries], np.int32)
        self._rules = FeatureRules(index, word_key(""), traits, choices)

    def predict(self, tagged_words: Sequences) -> tuple[Hashes, Spelled]:
        """Each word's features as a string id, or 0 if its tag is not Penn's, and those strings."""
        classes = self._rules.choose(tagged_words.columns, tagged_words.bounds)
        return self._features.ids.take(classes), self._features


english_features = cache(EnglishFeatures)
