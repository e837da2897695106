"""What is particular to a language. Each that has lists or rules has a folder, by spaCy's code."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module

import numpy as np

from ..kernels.core.lexeme_flags import TextFlags
from ..kernels.core.words import WordFeatures, word_key
from ..models.sequences import Hashes

ENGLISH = "en"
LANGUAGES = (ENGLISH,)


@dataclass(frozen=True, eq=False)
class WordLists:
    """Each list is words between spaces. A language without one does without."""

    flagged: Mapping[int, str] = field(default_factory=dict)
    """Abbreviations and the like, under the flags of kernels/core/lexeme_flags.py."""
    titles: str = ""
    helping_verbs: str = ""
    """Which of these came last decides the next verb's form."""
    verbs_of_saying: str = ""
    clausal_adverbs: str = ""
    """These belong to a copula's clause, and not to its predicate."""
    existentials: str = ""
    possessives: str = ""


NO_LISTS = WordLists()


def word_lists(lang: str) -> WordLists:
    return import_module(f".{lang}.words", __name__).LISTS if lang in LANGUAGES else NO_LISTS


def word_keys(words: str) -> Hashes:
    return np.array(list(map(word_key, words.split())), np.uint64)


@cache
def word_features(lang: str) -> WordFeatures:
    lists = word_lists(lang)
    return WordFeatures(TextFlags(lists.flagged, lists.titles))
