"""Where the bundled tables' templates differ from the defaults.

With millions of words, many templates add nothing to the others, and each costs time. Those left
out here cost little when removed from a trained table, on development data. The chunker's three
were not tried singly: they overlap its other affixes.
"""

from collections.abc import Sequence

from spacy_dsdm.tasks.chunks.templates import TEMPLATES
from spacy_dsdm.tasks.parsing.templates import FEATURE_SETS, LABEL_TEMPLATES
from spacy_dsdm.tasks.roles.templates import ARGUMENT_TEMPLATES
from spacy_dsdm.tasks.tagging.templates import TAG_TEMPLATES


def without(templates: Sequence[str], *unwanted: str) -> tuple[str, ...]:
    if unknown := set(unwanted) - set(templates):
        raise ValueError(f"These are not among the templates: {unknown}")
    return tuple(template for template in templates if template not in unwanted)


TAGS = without(
    TAG_TEMPLATES, "word[-2] word[-1]", "prefix3[0]", "suffix2[0]", "usual_verbs[0] seen_tags[0]",
    "usual_verbs[0] agreeing[0] seen_tags[0]",
)  # fmt: skip
CHUNKS = (
    *without(TEMPLATES, "suffix4[0]", "prefix3[0]", "prefix4[-1]"),
    "fronted[0] tag[0] tag[1]", "fronted[0] tag[-1] tag[0]",
)  # fmt: skip
ACTIONS = without(
    FEATURE_SETS["rich"], "s0.tag n0.tag n1.tag", "s0.tag n0p.tag n0.tag n1.tag",
    "s0h.tag s0.tag n0.tag", "s0.word s0.distance", "s0h.word s0.tag n0.tag",
    "s0.word s0.tag n0.word", "s0.tag n0.word n1.tag", "n0.word n1.word n2.word",
    "s0.label s0.tag n0.tag", "s0.tag n0.word n0.tag", "n0.tag n0.n_left", "s0.tag n0l.word n0.tag",
    "n0p.word n0.word n1.word", "n0p2.word n0p.word n0.word", "s0.word s0.tag n0.word n0.tag",
    "s0.tag s0l.tag n0.tag", "s0.tag s0.n_right", "s0.word s0.tag", "s0.word n0.word n1.tag",
    "n0.word n0.says", "s0.tag n0.word n0l.tag",
)  # fmt: skip
LABELS = without(
    LABEL_TEMPLATES, "n0.tag s0.tag s0.distance", "n0p.tag n0.tag n1.tag s0.tag",
    "n0.tag n0.right_labels", "s0.n_left s0.n_right s0.tag n0.tag", "n0.word s0.word",
    "s0h.tag s0.tag n0.word", "n0r.tag n0.tag", "n0ep.word n0.tag",
)  # fmt: skip
# A noun's arguments are told apart by other things than a verb's are.
FOR_NOUNS = (
    "verb_tag relation marker verb_roles", "verb_tag relation lemma",
    "roleset verb_tag relation marker", "verb_tag path relation verb_relation parent",
)  # fmt: skip
ARGUMENTS = FOR_NOUNS + without(
    ARGUMENT_TEMPLATES, "first last_tag", "origin path relation side", "first",
    "marker next_marker relation", "verb side voice path", "first_tag tag relation",
    "origin path relation tag", "roleset tag side", "origin path relation verb_marker gap",
)  # fmt: skip
