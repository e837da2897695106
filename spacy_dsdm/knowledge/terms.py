"""The forms under which names and phrases are looked up. Saved files depend on them."""

import re
import unicodedata
from functools import lru_cache

from ..lang.en.pronouns import ARTICLES, LEGAL_FORMS, RELATIVE, TITLE_GENDERS

WORD = re.compile(r"[^\W_]+")
POSSESSIVE_OR_STOP = re.compile(r"['’]s\b|(?<=\b\w)\.")
ACCENT = re.compile("[\u0300-\u036f]")
PREPOSITIONS = frozenset(
    "about above across after against along among around at before behind below beneath beside "
    "between beyond by despite during for from in inside into near of on onto opposite outside "
    "over through to toward towards under upon with within without".split()
)
FUNCTION_WORDS = ARTICLES | PREPOSITIONS | frozenset(
    "and or that this these those his her its their our my your some any as is was are were be "
    "been has have had".split()
)  # fmt: skip
# A clause is found by its first few words.
MOST_TERMS = 8


def plain_words(text: str) -> list[str]:
    """Without case, accents or punctuation: "U.S." is "us"."""
    text = text.casefold()
    if not text.isascii():
        text = ACCENT.sub("", unicodedata.normalize("NFKD", text))
    return WORD.findall(POSSESSIVE_OR_STOP.sub("", text))


def _singular(word: str) -> str:
    """Not always a word, but the same for a noun and its regular plural."""
    if len(word) > 3 and word[-1] == "s" and word[-2] not in "su":
        word = word[:-1]
    return word[:-2] + "y" if word.endswith("ie") else word[:3] + word[3:].removesuffix("e")


@lru_cache(maxsize=8192)
def content_words(text: str) -> tuple[str, ...]:
    words = plain_words(text)
    return tuple(map(_singular, [word for word in words if word not in FUNCTION_WORDS] or words))


def head_word(phrase: str) -> str:
    """Of a bare noun phrase, as written: its last word before any preposition or clause."""
    words = plain_words(phrase) or [""]
    ends = (i for i, word in enumerate(words) if i and (word in PREPOSITIONS or word in RELATIVE))
    return words[next(ends, 0) - 1]


@lru_cache(maxsize=8192)
def name_key(name: str) -> str:
    """The same for "USAir" and "The USAir Group, Inc."."""
    words = plain_words(name)
    while len(words) > 1 and (words[0] == "the" or words[0] in TITLE_GENDERS):
        del words[0]
    while len(words) > 1 and (words[-1] in LEGAL_FORMS or words[-1] == "and"):
        del words[-1]
    return " ".join(words)


def terms_of(name: str, key: str | None, text: str) -> set[str]:
    """What leads to a participant: a name's key, and the other words of its name and its text."""
    if key and name == text:
        return {key}
    written = content_words(text)[:MOST_TERMS]
    return {key, *written} if key else {*written, *content_words(name)[:MOST_TERMS]}
