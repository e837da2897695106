"""The tagger's feature templates."""

TAG_TEMPLATES = (
    "word[-2]", "word[-1]", "word[0]", "word[1]", "word[2]",
    "word[-2] word[-1]", "word[-1] word[0]", "word[0] word[1]",
    "suffix1[0]", "suffix2[0]", "suffix3[0]", "suffix4[0]", "prefix2[0]", "prefix3[0]", "tail[0]",
    "suffix3[-1]", "suffix3[1]",
    "shape[0] casing[0] joint[0]", "shape[-1] shape[0] casing[0]", "shape[-1] shape[0] shape[1]",
    "shape[0] suffix2[0]",
    "seen_tags[0] shape[0] casing[0]", "usual_tag[-2] seen_tags[0]", "usual_tag[-1] seen_tags[0]",
    "seen_tags[0] usual_tag[1] joint[1]",
    "usual_tag[-2] usual_tag[-1]", "usual_tag[1] usual_tag[2]",
    "usual_tag[-2] word[-1]", "usual_tag[-1] word[0]", "word[0] usual_tag[1]",
    "listed_tags[1]", "listed_tags[0] shape[0] casing[0]",
    "listed_tags[0] seen_tags[0]", "usual_tag[-1] listed_tags[0]", "listed_tags[0] usual_tag[1]",
    "listed_tags[-1] listed_tags[0] listed_tags[1]",
    "usual_verbs[0] seen_tags[0]", "usual_verbs[0] listed_tags[-1] listed_tags[0]",
    "usual_verbs[0] suffix1[-1] suffix1[0] listed_tags[1]",
    "usual_verbs[0] usual_tag[-1] listed_tags[0]", "usual_verbs[0] suffix1[0] usual_tag[1]",
    "verb_before[0] seen_tags[0]", "verb_before[0] listed_tags[0] usual_tag[1]",
    "verb_before[0] usual_tag[-1] listed_tags[0]", "word[0] verb_after[0]",
    "usual_verbs[0] agreeing[0] listed_tags[0] usual_tag[1]",
    "usual_verbs[0] agreeing[0] agreeing[1] usual_tag[-1] usual_tag[-2]",
    "usual_verbs[0] agreeing[0] seen_tags[0]",
)  # fmt: skip
# The tag settles nearly everything; context separates auxiliaries, and ADP from SCONJ.
POS_TEMPLATES = (
    "tag[0]", "word[0]", "word[0] tag[0]", "tag[0] shape[0]", "tag[0] suffix3[0]",
    "tag[-1] tag[0]", "tag[0] tag[1]", "tag[0] tag[1] tag[2]", "word[-1] tag[0]", "tag[0] word[1]",
    "word[0] tag[1]", "word[0] tag[2]", "word[0] tag[3]", "tag[-1] word[0]",
)  # fmt: skip
# Endings say most. Agreement and government show in the neighbours.
FEATURE_TEMPLATES = (
    "tag[0]", "word[0] tag[0]", "suffix1[0] tag[0]", "suffix2[0] tag[0]", "suffix3[0] tag[0]",
    "suffix5[0]", "prefix3[0] tag[0]",
    "word[-1] tag[0]", "word[-2] tag[0]", "word[-3] tag[0]", "tag[0] word[1]",
    "suffix2[-1] tag[0] suffix1[0]", "tag[0] suffix2[0] suffix2[1]", "tag[0] tag[2] suffix2[2]",
    "tag[-2] tag[-1] tag[0]", "tag[-1] tag[0] tag[1]",
)  # fmt: skip
