"""English word lists."""

from pathlib import Path

from ...kernels.core.lexeme_flags import (
    BEFORE_NUMBER,
    BEGINS,
    IN_NOTE,
    JOINS_WORDS,
    NAMES_LETTER,
    NEVER_LAST,
    SHORTENED,
    THING,
)
from .. import WordLists

# As titles, these are capitalised.
TITLES = (
    "Adm Amb Brig Capt Cdr Cllr Cmdr Col Cpl Det Dr Drs Fr Gen Gov Hon Insp Lt Maj Messrs Mlle Mme "
    "Mr Mrs Ms Msgr Mt Mx Pfc Pres Prof Profs Pte Pvt Rep Reps Rev Revd Rt Sen Sens Sgt Spc Sra "
    "Supt"
)
FLAGGED = {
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
    THING: (Path(__file__).parents[2] / "weights/en/things.txt").read_text("utf-8"),
    # Capitalised after an abbreviation, these show that it also ended the sentence.
    BEGINS: "a after all also although an and another are as at because before both but by can did "
    "do does during each every for from he her here his how however i if in instead is it its "
    "later let many meanwhile most my no nobody none not now on once one only other our please "
    "several she since so some still such that the their then there these they this those thus to "
    "today unfortunately we what when where which while who why with yet you your",
    IN_NOTE: "citation clarification edit nb needed note sic source verification",
    # After "pre-" and a line break, these are words of their own.
    JOINS_WORDS: "and or",
}
LISTS = WordLists(
    flagged=FLAGGED,
    titles=TITLES,
    helping_verbs="am are be been did do does had has have is let to was were 'd 'm 're 's 've",
    verbs_of_saying="said say says",
    clausal_adverbs="not n't nt never also still always often usually now just actually probably "
    "definitely certainly already currently sometimes then however therefore generally simply "
    "again today indeed clearly obviously perhaps all both",
    existentials="there",
    possessives="'s ’s ' ’",
)
# Between the items of a list.
CONJUNCTIONS = ("and", "or")
