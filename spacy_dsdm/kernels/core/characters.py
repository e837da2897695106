"""The clean spelling of text with invisible marks, decomposed accents or stand-in apostrophes."""

import re
from unicodedata import normalize

SOFT_HYPHEN, ZERO_WIDTH = "\xad", "\u200b"
NEVER_SEEN = "\xad\u061c\u180e\u200b\u200e\u200f\u202a-\u202e\u2060-\u2064\u2066-\u206f\ufeff"
# These are spelling in Persian, in the scripts of India and in emoji.
JOINERS = "\u200c\u200d"
ACCENTS = "\u0300-\u036f"
STAND_INS = "´`ʼ′‘＇"

SUSPECT = re.compile(f"[{NEVER_SEEN}{JOINERS}{ACCENTS}{STAND_INS}]")
INVISIBLE = re.compile(f"(?:[{NEVER_SEEN}]|(?<![\u0250-\u1fff\u2100-\U0010ffff])[{JOINERS}])+")
ACCENTED = re.compile(rf"[^\W\d_][{ACCENTS}]+")
CLITIC = r"(?:[sdmt]|re|ve|ll)\b"
# A backtick or an opening mark is mostly what it seems, so those need a clitic after them.
APOSTROPHE = re.compile(
    rf"(?<=[a-zà-ɏ{ZERO_WIDTH}])(?:[{STAND_INS}](?={CLITIC})|[´ʼ](?=[a-z]))|(?<=s)[´ʼ](?!\w)",
    re.IGNORECASE,
)
LOOSE_CLITIC = re.compile(rf"[{STAND_INS}]{CLITIC}|[´ʼ]", re.IGNORECASE)


def clean_in_place(text: str) -> str:
    """The clean text at the same offsets, with ZERO_WIDTH for each character that it lacks."""
    text = INVISIBLE.sub(lambda run: ZERO_WIDTH * len(run[0]), text)
    text = ACCENTED.sub(lambda x: normalize("NFC", x[0])[0].ljust(len(x[0]), ZERO_WIDTH), text)
    return APOSTROPHE.sub("'", text)


def clean_word(text: str) -> str:
    """A token as the clean text has it. One that is all invisible is a space."""
    if not SUSPECT.search(text):
        return text
    # spaCy makes a token of the joiner inside an emoji.
    word = text if text[0] in JOINERS and not text[1:2].isalnum() else INVISIBLE.sub("", text)
    word = APOSTROPHE.sub("'", ACCENTED.sub(lambda letter: normalize("NFC", letter[0]), word))
    return f"'{word[1:]}" if LOOSE_CLITIC.fullmatch(word) else word or " "
