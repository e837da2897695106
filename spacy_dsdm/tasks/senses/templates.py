"""The default features for senses."""

# WordNet's senses are mostly rare, so they share weights with their synsets and classes.
ALL_WORDS = (
    "synset lemma[-1]", "synset lemma[1]", "synset lemma[-2]", "synset lemma[2]",
    "sense word[0]", "sense pos[-1]", "sense pos[1]",
    "sense pos[1] pos[2]", "sense pos[-2] pos[-1]",
    "sense word[-2] word[-1]", "sense word[-1] word[1]", "sense word[1] word[2]",
    "sense noun_after.class", "sense noun_before.class", "sense noun_after.group",
    "synset noun_after.lemma", "synset verb_before.lemma", "sense adp_after.lemma",
    "synset near.lemma", "case shape[0] casing[0] pos[-1]",
    "supersense lemma[-1]", "supersense lemma[1]", "supersense suffix[0] pos[1]",
    "supersense verb_before.lemma", "supersense noun_after.class", "supersense noun_before.class",
    "hypernym lemma[-1]", "hypernym lemma[1]", "hypernym noun_after.group",
    "family lemma[-1]", "family lemma[1]", "family verb_before.lemma", "family noun_after.lemma",
    "frames suffix[0] pos[1]", "frames lemma[1] pos[2]",
)  # fmt: skip
# A lexical sample has many examples of each sense, enough to learn its topics.
OWN_SENSES = (
    "sense", "sense word[0]", "sense word[-1]", "sense word[1]", "sense word[-2]", "sense word[2]",
    "sense lemma[-1]", "sense lemma[1]",
    "sense word[-1] word[0]", "sense word[0] word[1]", "sense word[-1] lemma[0]",
    "sense lemma[0] word[1]", "sense lemma[-1] word[0]", "sense word[0] lemma[1]",
    "sense word[-2] word[-1]", "sense word[-1] word[1]", "sense word[1] word[2]",
    "sense pos[-1]", "sense pos[1]", "sense pos[-2] pos[-1]", "sense pos[1] pos[2]",
    "sense class[-1]", "sense class[1]", "sense group[-1]", "sense group[1]",
    "sense noun_after.lemma", "sense noun_after.class", "sense noun_after.group",
    "sense noun_after.parent", "sense noun_before.lemma", "sense noun_before.class",
    "sense verb_before.lemma", "sense verb_after.lemma", "sense adp_after.lemma",
    "sense near.word", "sense near.lemma", "sense near.group",
    "sense far.word", "sense far.lemma", "sense far.parent",
)  # fmt: skip
