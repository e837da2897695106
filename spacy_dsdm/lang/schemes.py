"""Label sets: Universal Dependencies 2, and spaCy's dependency labels for English."""

from collections.abc import Iterable

from spacy.parts_of_speech import IDS as POS_IDS

from ..models.labels import Labels

# As spaCy and CoNLL-U write it.
NO_FEATURES = "_"
ROOT_LABEL = "ROOT"
UNIVERSAL_POS = Labels(filter(None, POS_IDS))
TREE_SCHEMES = ("ud", "spacy")
UNIVERSAL = frozenset(
    "ROOT acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det "
    "discourse dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan "
    "parataxis punct reparandum root vocative xcomp".split()
)
ENGLISH_SUBTYPES = frozenset(
    "acl:relcl advcl:relcl aux:pass cc:preconj compound:prt csubj:outer csubj:pass det:predet "
    "flat:foreign flat:name nmod:desc nmod:npmod nmod:poss nmod:tmod nmod:unmarked nsubj:outer "
    "nsubj:pass obl:agent obl:npmod obl:tmod obl:unmarked".split()
)
SPACY = frozenset(
    "ROOT acl acomp advcl advmod agent amod appos attr aux auxpass case cc ccomp compound conj "
    "csubj csubjpass dative dep det dobj expl intj mark meta neg nmod npadvmod nsubj nsubjpass "
    "nummod oprd parataxis pcomp pobj poss preconj predet prep prt punct quantmod relcl "
    "xcomp".split()
)


def without_subtype(label: str) -> str:
    return label.partition(":")[0]


def are_universal(labels: Iterable[str]) -> bool:
    return UNIVERSAL.issuperset(map(without_subtype, labels))
