"""What a word's spelling says about sentence ends and markup. The bits are those of words.pxd."""

import re
import unicodedata
from collections.abc import Mapping

NEVER_LAST, SHORTENED, BEFORE_NUMBER, NAMES_LETTER, BEGINS, LETTER, SMALL_LETTER = (
    1 << bit for bit in range(7)
)
EMOJI, EMPHASIS, HASH, OPENS_NOTE, IN_NOTE, CLOSES_NOTE, HIDES_STOP = (
    1 << bit for bit in range(7, 14)
)
GRAPHIC, BROKEN, NOTED, JOINS_WORDS, UNCLEAN, SOFTLY_BROKEN = (1 << bit for bit in range(14, 20))
# In lower case, these are NAMES_LETTER. Capitalised, they may be a given name before an initial.
THING = 1 << 20

# What marks up a text in any language.
MARKUP = {IN_NOTE: ", ; -", EMPHASIS: "* ** *** _ __ ` ~~", OPENS_NOTE: "[", CLOSES_NOTE: "]"}

EMOTICON = re.compile(r"[:;=]['-]?[)(DPpO/|*]+|<3+|\^_*\^")
# spaCy leaves a stop inside its word if a footnote mark follows: "cliffs.[2", "cliffs.12".
NOTE_AFTER_STOP = re.compile(r"[.!?][\"')]*(?:\[[\w ,-]*\])*\[[\w,-]*(\])?$")
NUMBER_AFTER_STOP = re.compile(r"(?<=[a-z]{4})[.!?][\"')]*\d{1,3}(?:[,-]\d{1,3})*$")
NOTE_AFTER_WORD = re.compile(r"(?<=\w\w)[,;:\"')]*(?:\[[\w ,-]*\])*\[\d[\d,-]*$")
# Symbols, skin tones, and what joins or styles an emoji's parts.
EMOJI_CATEGORIES = ("So", "Sk", "Mn", "Me", "Cf")
LONGEST_SCANNED = 60


class TextFlags:
    def __init__(self, lists: Mapping[int, str], titles: str) -> None:
        """A language's words, between spaces: in lower case under their flags, and its titles."""
        self._titles = frozenset(titles.split())
        self._known: dict[str, int] = {}
        for bit, words in (*MARKUP.items(), *lists.items()):
            self._known |= {word: self._known.get(word, 0) | bit for word in words.split()}

    def __call__(self, word: str, lower: str) -> int:
        """`word` is in plain spelling, and not empty."""
        if word.isalpha():
            flags = self._known.get(lower, 0) | (NEVER_LAST if word in self._titles else 0)
            if flags & THING:
                flags = flags ^ THING | (NAMES_LETTER if word == lower else 0)
            return flags | IN_NOTE if len(word) == 1 else flags
        if lower in self._known:
            return self._known[lower]
        if word[0].isalpha() and word.endswith("."):
            flags = self._known.get(lower[:-1], 0) & NEVER_LAST if word != "V." else 0
            flags |= NEVER_LAST if word[:-1] in self._titles else 0
            return flags | (0 if len(word) > 2 else LETTER if word.isupper() else SMALL_LETTER)
        return _scan(word[-LONGEST_SCANNED:])


def without_note(word: str) -> str:
    """The word that a footnote mark sticks to; or the stop, if that is all that there is."""
    patterns = NOTE_AFTER_STOP, NUMBER_AFTER_STOP, NOTE_AFTER_WORD
    tail = word[-LONGEST_SCANNED:]
    note = next(filter(None, (pattern.search(tail) for pattern in patterns)), None)
    return word[: -len(note[0])].rstrip("\"')") or word[0] if note else word


def _scan(word: str) -> int:
    if note := NOTE_AFTER_STOP.search(word):
        return HIDES_STOP if note[1] else HIDES_STOP | OPENS_NOTE
    if NUMBER_AFTER_STOP.search(word):
        return HIDES_STOP
    if NOTE_AFTER_WORD.search(word):
        return NOTED
    if word[-1] == "-" and word[:-1].isalpha():
        return BROKEN
    if word[0].isdigit():
        return IN_NOTE
    if word.isascii():
        return EMOJI if EMOTICON.fullmatch(word) else 0 if word.strip("#") else HASH
    # Below the arrows lie ©, ° and the like, which can begin a sentence.
    are_emoji = (c > "\u2000" and unicodedata.category(c) in EMOJI_CATEGORIES for c in word)
    return EMOJI | GRAPHIC if all(are_emoji) and not "\u25a0" <= word[0] <= "\u25ff" else 0
