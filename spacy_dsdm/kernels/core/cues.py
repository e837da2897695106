"""What a word's spelling says about sentence ends and marks. The bits are those of words.pxd."""

import re
import unicodedata

NEVER_LAST, SHORTENED, BEFORE_NUMBER, NAMES_LETTER, BEGINS, LETTER, SMALL_LETTER = (
    1 << bit for bit in range(7)
)
PICTURE, EMPHASIS, HASH, OPENS_NOTE, IN_NOTE, CLOSES_NOTE, HIDES_STOP = (
    1 << bit for bit in range(7, 14)
)
EMOJI, BROKEN, NOTED, JOINS_WORDS = (1 << bit for bit in range(14, 18))

# As titles, these are capitalised.
TITLES = frozenset(
    "Adm Amb Brig Capt Cdr Cllr Cmdr Col Cpl Det Dr Drs Fr Gen Gov Hon Insp Lt Maj Messrs Mlle Mme "
    "Mr Mrs Ms Msgr Mt Mx Pfc Pres Prof Profs Pte Pvt Rep Reps Rev Revd Rt Sen Sens Sgt Spc Sra "
    "Supt".split()
)
LISTS = {
    NEVER_LAST: "approx cf e.g eg esp excl i.e ie incl v viz vs",
    # These end a sentence only before a capital.
    SHORTENED: "al assn ave avg blvd ca cit dept div eds est etc ext ft govt hr hrs ibid lb lbs "
    "mins misc oz pp qt rd resp sp spp sq tbsp tel tsp univ wt yr yrs",
    BEFORE_NUMBER: "art ch chap ed eq eqn eqs ex fig figs max min no nos nr op para pg pt ref refs "
    "rev sec sect suppl tab ver vol vols",
    # A capital letter after these is no initial.
    NAMES_LETTER: "annex appendix block building category class column drive exhibit figure gate "
    "grade group hepatitis letter level model option panel part phase plan platform point row "
    "schedule section series side size table team terminal type unit version vitamin war zone",
    # Capitalised after an abbreviation, these show that it also ended the sentence.
    BEGINS: "a after all also although an and another are as at because before both but by can did "
    "do does during each every for from he her here his how however i if in instead is it its "
    "later let many meanwhile most my no nobody none not now on once one only other our please "
    "several she since so some still such that the their then there these they this those thus to "
    "today unfortunately we what when where which while who why with yet you your",
    IN_NOTE: ", ; - citation clarification edit nb needed note sic source verification",
    EMPHASIS: "* ** *** _ __ ` ~~",
    OPENS_NOTE: "[",
    CLOSES_NOTE: "]",
    # After "pre-" and a line break, these are words of their own.
    JOINS_WORDS: "and or",
}
KNOWN: dict[str, int] = {}
for bit, words in LISTS.items():
    KNOWN |= {word: KNOWN.get(word, 0) | bit for word in words.split()}

EMOTICON = re.compile(r"[:;=]['-]?[)(DPpO/|*]+|<3+|\^_*\^")
# spaCy leaves a stop inside its word if a footnote mark follows: "cliffs.[2", "cliffs.12".
NOTE_AFTER_STOP = re.compile(r"[.!?][\"')]*(?:\[[\w ,-]*\])*\[[\w,-]*(\])?$")
NUMBER_AFTER_STOP = re.compile(r"(?<=[a-z]{4})[.!?][\"')]*\d{1,3}(?:[,-]\d{1,3})*$")
NOTE_AFTER_WORD = re.compile(r"(?<=\w\w)[,;:\"')]*(?:\[[\w ,-]*\])*\[\d[\d,-]*$")
# Symbols, skin tones, and what joins or styles an emoji's parts.
PICTURE_CATEGORIES = ("So", "Sk", "Mn", "Me", "Cf")
LONGEST_SCANNED = 60


def find_cues(word: str, lower: str) -> int:
    """`word` is in plain spelling, and not empty."""
    if word.isalpha():
        cues = KNOWN.get(lower, 0) | (NEVER_LAST if word in TITLES else 0)
        return cues | IN_NOTE if len(word) == 1 else cues
    if lower in KNOWN:
        return KNOWN[lower]
    if word[0].isalpha() and word.endswith("."):
        cues = KNOWN.get(lower[:-1], 0) & NEVER_LAST if word != "V." else 0
        cues |= NEVER_LAST if word[:-1] in TITLES else 0
        return cues | (0 if len(word) > 2 else LETTER if word.isupper() else SMALL_LETTER)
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
        return PICTURE if EMOTICON.fullmatch(word) else 0 if word.strip("#") else HASH
    # Below the arrows lie ©, ° and the like, which can begin a sentence.
    are_pictures = (c > "\u2000" and unicodedata.category(c) in PICTURE_CATEGORIES for c in word)
    return PICTURE | EMOJI if all(are_pictures) and not "\u25a0" <= word[0] <= "\u25ff" else 0
