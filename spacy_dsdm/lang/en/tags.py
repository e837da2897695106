"""The Penn Treebank's tags."""

from ...models.labels import Labels

# As EWT and OntoNotes extend them.
PENN_TAGS = Labels(
    "$ '' , -LRB- -RRB- . : ADD AFX CC CD DT EX FW GW HYPH IN JJ JJR JJS LS MD NFP NN NNP NNPS NNS "
    "PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB ``".split()
)
PARTICIPLES = ("VBG", "VBN")
PREPOSITIONS = Labels(["IN"])
NOMINAL = Labels("CD DT HYPH IN JJ JJR JJS NN NNP NNPS NNS POS PRP$ RB".split())
# For each of the kernel's READINGS. With another tag set, no word is `agreeing`.
READING_TAGS = {
    "singular noun": ("NN", "NNP"),
    "plural noun": ("NNS", "NNPS"),
    "verb after a singular": ("VBZ",),
    "verb after a plural": ("VBP",),
}
# OntoNotes' kinds of entity.
ENTITY_TYPES = Labels(
    "CARDINAL DATE EVENT FAC GPE LANGUAGE LAW LOC MONEY NORP ORDINAL ORG PERCENT PERSON PRODUCT "
    "QUANTITY TIME WORK_OF_ART".split()
)
