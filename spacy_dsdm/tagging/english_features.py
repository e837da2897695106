"""English morphological features by rule, as in UD English EWT.

A word's Penn tag and spelling choose an entry. Where that leaves a choice, it falls to the word's
governor (the nearest verb, preposition or clause boundary before it) or to the nearest subject.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from spacy.strings import get_string_id

from ..kernels.core.table import KeyIndex
from ..kernels.core.words import word_key
from ..models.sequences import COLUMN, Hashes, Sequences
from .morphology import NO_FEATURES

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
# By what chooses a noun's or pronoun's features, its governor, and whether a finite verb follows.
IS_SUBJECT = np.zeros((3, N_CHOICES, 2), np.intp)
IS_SUBJECT[:, BOUNDARY] = IS_SUBJECT[:, :, 1] = IS_SUBJECT[BY_CASE, AUXILIARY] = 1
IS_SUBJECT[BY_GOVERNOR, PREPOSITION] = 0


class Entry(NamedTuple):
    features: str | Sequence[str] = NO_FEATURES
    chosen: int = BY_GOVERNOR
    governs: int = PASSED
    agreement: int = NO_SUBJECT
    """As a subject."""
    is_finite: bool = False


def _finite(tense: str, allowed: Sequence[int]) -> Entry:
    """It agrees with its subject if it can, and otherwise in the first way allowed."""
    ways = [AGREEMENTS[way if way in allowed else allowed[0]].split() for way in range(N_CHOICES)]
    features = [f"Mood=Ind|Number={n}|Person={p}|Tense={tense}|VerbForm=Fin" for n, p in ways]
    return Entry(features, BY_SUBJECT, VERB, is_finite=True)


def _governed(usual: str, governor: int, special: str) -> Entry:
    return Entry([special if way == governor else usual for way in range(N_CHOICES)], governs=VERB)


PAST_PARTICIPLE = "Tense=Past|VerbForm=Part"
BY_TAG = {
    **dict.fromkeys("$ '' `` -RRB- ADD AFX CC EX FW GW HYPH POS RB RP SYM".split(), Entry()),
    **dict.fromkeys(", . : -LRB- NFP UH".split(), Entry(governs=BOUNDARY)),
    **dict.fromkeys(("NN", "NNP"), Entry("Number=Sing", agreement=THIRD)),
    **dict.fromkeys(("NNS", "NNPS"), Entry("Number=Plur", agreement=THIRDS)),
    **dict.fromkeys(("JJR", "RBR"), Entry("Degree=Cmp")),
    **dict.fromkeys(("JJS", "RBS"), Entry("Degree=Sup")),
    **dict.fromkeys(("CD", "LS"), Entry("NumType=Card")),
    **dict.fromkeys(("DT", "PDT"), Entry()),
    **dict.fromkeys(("WP", "WRB"), Entry("PronType=Int", governs=BOUNDARY)),
    "WDT": Entry("PronType=Rel", is_finite=True),
    "WP$": Entry("Poss=Yes|PronType=Rel", governs=BOUNDARY),
    "JJ": Entry("Degree=Pos"),
    "PRP": Entry("PronType=Prs"),
    "PRP$": Entry("Case=Gen|Poss=Yes|PronType=Prs"),
    "IN": Entry(governs=PREPOSITION),
    "TO": Entry(governs=VERB),
    "MD": Entry("VerbForm=Fin", governs=AUXILIARY, is_finite=True),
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


def _word_entries() -> Iterator[tuple[str, str, Entry]]:
    for tags, words, features in BY_WORD:
        for tag in tags.split():
            yield tag, words, BY_TAG[tag]._replace(features=features)
    yield "DT", "this that", Entry("Number=Sing|PronType=Dem", agreement=THIRD)
    yield "DT", "these those", Entry("Number=Plur|PronType=Dem", agreement=THIRDS)
    yield "IN", SUBORDINATORS, Entry(governs=BOUNDARY)
    for forms, agreement, own in PRONOUNS:
        subject, object_, possessive, independent, reflexive = forms.split()
        cases = [f"Case={case}|{own}|PronType=Prs" for case in ("Acc", "Nom")]
        yield "PRP", object_, Entry(cases[0])
        features = cases if subject == object_ else cases[1]
        yield "PRP", subject, Entry(features, BY_CASE, agreement=agreement)
        yield "PRP$", possessive, Entry(f"Case=Gen|{own}|Poss=Yes|PronType=Prs")
        yield "PRP", independent, Entry(f"{own}|Poss=Yes|PronType=Prs")
        yield "PRP", reflexive, Entry(f"{cases[0]}|Reflex=Yes")
    for tag in ("VB", "VBD", "VBG", "VBN", "VBP", "VBZ"):
        yield tag, "have has had having 've 'd", BY_TAG[tag]._replace(governs=HAVE)
    yield "VBN", "been", Entry(PAST_PARTICIPLE, governs=VERB)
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
        self._index = KeyIndex(np.array([key % 2**64 for key in keyed], np.uint64))
        self._no_word = np.uint64(word_key(""))
        # The first is for a tag of another tag set.
        entries = [Entry(""), *keyed.values()]
        numbers: dict[str, int] = {}
        self._choices = np.zeros((len(entries), N_CHOICES), np.intp)
        for row, (features, *_) in enumerate(entries):
            choices = [features] * N_CHOICES if isinstance(features, str) else features
            self._choices[row, : len(choices)] = [
                numbers.setdefault(c, len(numbers)) for c in choices
            ]
        self._names = list(numbers)
        self._ids = np.array(list(map(get_string_id, numbers)), np.uint64)
        self._traits = np.array([entry[1:] for entry in entries], np.int32)

    def predict(self, tagged_words: Sequences) -> tuple[Hashes, list[str]]:
        """Each word's features as a string id, or 0 if its tag is not Penn's, and those strings."""
        tags, forms = (tagged_words.views[:, COLUMN[view]] for view in ("tag", "word"))
        rows = self._index.rows(tags + forms)
        rows = np.where(rows, rows, self._index.rows(tags + self._no_word))
        chosen, governs, agreements, is_finite = self._traits.take(rows, axis=0).T
        starts = tagged_words.bounds[:-1]
        starts = starts[starts < len(rows)]
        governors = _nearest_before(governs, starts, BOUNDARY)
        precedes_verb = np.zeros(len(rows), np.intp)
        precedes_verb[:-1] = is_finite[1:]
        precedes_verb[starts - 1] = 0
        is_subject = IS_SUBJECT[chosen, governors, precedes_verb]
        subjects = _nearest_before(agreements * is_subject, starts, NO_SUBJECT)
        classes = self._choices[rows, chosen.choose((governors, subjects, is_subject))]
        used = np.bincount(classes).nonzero()[0].tolist()
        return self._ids.take(classes), [self._names[number] for number in used]


def _nearest_before(values: np.ndarray, starts: np.ndarray, default: int) -> np.ndarray:
    """For each word, the last value other than 0 before it in its sentence."""
    shifted = np.empty(len(values), np.intp)
    shifted[1:] = values[:-1]
    shifted[starts] = default
    places = np.arange(len(values)) * (shifted != 0)
    places[starts] = starts
    return shifted.take(np.maximum.accumulate(places))


english_features = cache(EnglishFeatures)
