"""English's personal pronouns, determiners and courtesy titles."""

import re

HE, SHE, IT, THEY, SPEAKER = range(1, 6)
PLAIN, POSSESSIVE, REFLEXIVE = range(1, 4)
_FORMS = {
    HE: ("he him", "his", "himself"),
    SHE: ("she her", "hers", "herself"),
    IT: ("it", "its", "itself"),
    THEY: ("they them 'em", "their theirs", "themselves themself"),
    SPEAKER: ("i me", "my mine", "myself"),
}
# Each form's person, and its case. Only its tag shows that "her" is possessive.
PRONOUNS = {
    word: (person, case)
    for person, forms in _FORMS.items()
    for case, words in enumerate(forms, PLAIN)
    for word in words.split()
}
ARTICLES = frozenset(("a", "an", "the"))
DEFINITE = frozenset("the this that these those".split())
RELATIVE = frozenset("who whom which that".split())
POSSESSIVE_MARKS = ("'s", "'")
TITLE_GENDERS = {
    **dict.fromkeys("mr mr. mister sir lord".split(), HE),
    **dict.fromkeys("mrs mrs. ms ms. miss madam madame dame lady".split(), SHE),
}
# These end a firm's name without telling it from another.
LEGAL_FORMS = frozenset(
    "inc corp corporation co company ltd limited llc llp plc group holdings ag gmbh sa nv".split()
)
# A verb after a name that stands for "they", "I" or "you" may need another form.
SINGULAR_VERBS = {
    "am": "is",
    "'m": " is",
    "are": "is",
    "'re": " is",
    "have": "has",
    "'ve": " has",
    "do": "does",
    "were": "was",
}


def third_person(verb: str) -> str:
    if re.search("[^aeiou]y$", verb):
        return f"{verb[:-1]}ies"
    return verb + ("es" if re.search("([sxzo]|[cs]h)$", verb) else "s")
