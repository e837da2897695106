"""Our labels in plain words, for `spacy.explain` and for display."""

import textwrap

LONGEST_MEANING = 60
# Each modifier in a word or two, and more fully.
MODIFIERS = {
    "ARGM-ADJ": ("what kind", "an adjective or the like that describes a noun's event"),
    "ARGM-ADV": ("circumstance", "an adverbial that bears on the whole clause"),
    "ARGM-CAU": ("why", "the cause"),
    "ARGM-COM": ("with whom", "a companion in the action"),
    "ARGM-CXN": ("construction", "a part of a comparison or a similar construction"),
    "ARGM-DIR": ("which way", "the direction"),
    "ARGM-DIS": ("connective", "a discourse marker, or the person addressed"),
    "ARGM-DSP": ("quotation", "direct speech that surrounds its verb"),
    "ARGM-EXT": ("how much", "the extent"),
    "ARGM-GOL": ("goal", "the destination, or who benefits"),
    "ARGM-LOC": ("where", "the place"),
    "ARGM-LVB": ("light verb", "the verb that carries a noun's event, as in 'take a walk'"),
    "ARGM-MNR": ("how", "the manner or means"),
    "ARGM-MOD": ("modal", "a verb such as 'can' or 'will'"),
    "ARGM-NEG": ("negation", "a word such as 'not' or 'never'"),
    "ARGM-PNC": ("what for", "the purpose, in older corpora"),
    "ARGM-PRD": ("in what state", "a second predicate, said of one of the arguments"),
    "ARGM-PRP": ("what for", "the purpose"),
    "ARGM-PRR": ("event", "the noun that names a light verb's event, as in 'take a walk'"),
    "ARGM-REC": ("reciprocal", "a word such as 'themselves' or 'each other'"),
    "ARGM-TMP": ("when", "the time, duration or frequency"),
}
ROLES = {
    "V": "predicate",
    "ARG0": "agent: who or what acts, causes or experiences",
    "ARG1": "patient or theme: who or what is affected, moved or described",
    "ARG2": "third argument: often a recipient, an instrument or an attribute",
    "ARG3": "fourth argument: often a starting point or a beneficiary",
    "ARG4": "fifth argument: often an end point",
    "ARG5": "sixth argument: often a direction",
    "ARG6": "seventh argument",
    "ARGA": "secondary agent: who makes the agent act",
    **{role: f"{word}: {more}" for role, (word, more) in MODIFIERS.items()},
}
NOUNS = {
    "Tops": "the most general kinds of thing", "act": "acts and activities", "animal": "animals",
    "artifact": "things that people make", "attribute": "qualities of people and things",
    "body": "parts of the body", "cognition": "thoughts and knowledge",
    "communication": "messages and ways of communicating", "event": "events",
    "feeling": "feelings", "food": "food and drink", "group": "groups and organisations",
    "location": "places", "motive": "motives", "object": "natural objects", "person": "people",
    "phenomenon": "natural phenomena", "plant": "plants", "possession": "money and property",
    "process": "natural processes", "quantity": "quantities and units",
    "relation": "relations between things", "shape": "shapes", "state": "states and conditions",
    "substance": "substances", "time": "times and periods",
}  # fmt: skip
VERBS = {
    "body": "the body and its care", "change": "changing", "cognition": "thinking and judging",
    "communication": "telling and asking", "competition": "fighting and competing",
    "consumption": "eating, drinking and using", "contact": "touching, hitting and fastening",
    "creation": "making and performing", "emotion": "feeling", "motion": "moving",
    "perception": "seeing, hearing and sensing", "possession": "owning, giving and trading",
    "social": "social and political life", "stative": "being and relating",
    "weather": "the weather",
}  # fmt: skip
SUPERSENSES = {
    "adj.all": "descriptive adjectives",
    "adj.pert": "adjectives that relate to a noun",
    "adj.ppl": "adjectives that are participles",
    "adv.all": "adverbs",
    **{f"noun.{name}": f"nouns for {what}" for name, what in NOUNS.items()},
    **{f"verb.{name}": f"verbs of {what}" for name, what in VERBS.items()},
}
CHUNKS = {
    "CONJP": "conjunction of several words",
    "LST": "list marker",
    "UCP": "coordination of unlike phrases",
}
DEPENDENCIES = {
    "acl:relcl": "relative clause",
    "advcl:relcl": "relative clause that modifies a clause",
    "aux:pass": "passive auxiliary",
    "cc:preconj": "word that opens a coordination, such as 'either'",
    "compound:prt": "particle of a phrasal verb",
    "csubj:outer": "clausal subject of a copula whose predicate is a clause",
    "csubj:pass": "clausal subject (passive)",
    "det:predet": "predeterminer",
    "nmod:desc": "title or description beside a name",
    "nmod:poss": "possessor",
    "nmod:unmarked": "modifier of a nominal, with no preposition",
    "nsubj:outer": "subject of a copula whose predicate is a clause",
    "nsubj:pass": "nominal subject (passive)",
    "obl:agent": "agent of a passive verb",
    "obl:unmarked": "oblique nominal with no preposition",
}


def qualify(prefix: str, meaning: str) -> str:
    """The meaning of a role whose label has this prefix."""
    return {"": meaning, "R-": f"{meaning}, referred to", "C-": f"{meaning}, continued"}[prefix]


def brief(meaning: str) -> str:
    """Short enough to stand beside a label. The frame files' title case is dropped."""
    meaning = meaning.lower() if meaning.istitle() else meaning
    return textwrap.shorten(meaning.partition(";")[0], LONGEST_MEANING, placeholder="…")


def with_meaning(label: str, meaning: str | None) -> str:
    return f"{label} ({brief(meaning)})" if meaning else label
