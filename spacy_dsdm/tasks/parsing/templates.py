"""The parser's feature templates. kernels/parsing/state_features.pyx says what each place is."""

# Zhang and Clark 2008, table 3.
BASE = (
    "s0.word s0.tag", "s0.word", "s0.tag", "n0.word n0.tag", "n0.word", "n0.tag",
    "n1.word n1.tag", "n1.word", "n1.tag",
    "s0.word s0.tag n0.word n0.tag", "s0.word s0.tag n0.word", "s0.word n0.word n0.tag",
    "s0.word s0.tag n0.tag", "s0.tag n0.word n0.tag", "s0.word n0.word", "s0.tag n0.tag",
    "n0.tag n1.tag", "n0.tag n1.tag n2.tag", "s0.tag n0.tag n1.tag", "s0h.tag s0.tag n0.tag",
    "s0.tag s0l.tag n0.tag", "s0.tag s0r.tag n0.tag", "s0.tag n0.tag n0l.tag",
    "n0.word n1.tag n2.tag", "s0.tag n0.word n1.tag", "s0h.tag s0.tag n0.word",
    "s0.tag s0l.tag n0.word", "s0.tag s0r.tag n0.word", "s0.tag n0.word n0l.tag",
)  # fmt: skip
# Inokuchi and Yamaoka's three groups, which they derived from mined rules.
DERIVED = (
    "n0.word n0.says", "n0.tag n0.says",
    "s0h.word s0.word n0.tag", "s0h.word s0.tag n0.tag",
    "n0p2.word n0p.word n0.word", "n0p.word n0.word n1.word", "n0.word n1.word n2.word",
)  # fmt: skip
# Distance, valency, label sets and third order, after Zhang and Nivre 2011; then Universal
# Dependencies' need to see a phrase's preposition, the stack below, and spelling.
RICHER = (
    "s0.word s0.distance", "n0.word s0.distance", "s0.tag n0.tag s0.distance",
    "s0.word s0.n_right", "s0.tag s0.n_right", "s0.tag s0.n_left", "n0.tag n0.n_left",
    "s0.word s0.right_labels", "s0.tag s0.right_labels n0.tag", "s0.word s0.left_labels",
    "s0.tag s0.left_labels s0.label", "n0.word n0.left_labels", "n0.tag n0.left_labels s0.tag",
    "s0.left_labels n0.left_labels n0.tag",
    "s0h.word", "s0l.word s0.tag", "s0r.word", "n0l.word n0.tag", "n0l2.word", "s0l2.word",
    "s0.label s0.tag n0.tag", "s0.label s0h.label n0.tag",
    "s0.tag s0l.tag s0l2.tag", "s0.tag s0r.label s0r2.label", "s0.tag s0h.tag s0h2.tag",
    "n0.tag n0l.tag n0l2.tag",
    "s0.word n0l.word", "s0.tag n0l.word n0.tag", "s0h.word n0l.word", "s0.tag n0l.word n0.word",
    "s0l.word n0l.word", "s0.tag s0l.word n0.tag", "s0.label n0l.word s0h.tag",
    "s1.tag s0.tag s0.label n0.tag", "s1.word s0.label s0.tag", "s2.tag s1.tag s1.label s0.tag",
    "n0ep.word n0e.tag n0.tag", "s0p.tag s0.tag s0f.tag n0.tag", "s0.tag n0p.tag n0.tag n1.tag",
    "s0.tag n0.tag n1.word", "n0.tag n1.tag n2.tag n3.tag", "s0.word n0.word n1.tag",
    "s0.suffix3 n0.tag", "s0.tag n0.suffix3", "s0.shape n0.shape n1.shape",
    "n0.ahead n0.tag s0.tag", "n0.ahead n0.word", "n0.ahead s0.label s0.tag",
)  # fmt: skip
FEATURE_SETS = {"base": BASE, "derived": BASE + DERIVED, "rich": BASE + DERIVED + RICHER}

# For the label of a finished arc, from the head s0 to the word n0.
LABEL_TEMPLATES = (
    "n0.word", "n0.tag s0.tag s0.distance", "n0.word s0.tag", "n0.tag s0.word", "n0.word s0.word",
    "n0.word s0.distance", "n0.suffix3 n0.tag", "n0.shape s0.shape s0.distance",
    "n0.tag n0.left_labels s0.tag", "n0.tag n0.right_labels", "n0l.word n0.tag s0.tag",
    "n0l.word s0.word", "n0l.word n0.word", "n0l2.word n0.tag", "n0r.tag n0.tag",
    "n0p.word n0.tag", "n1.word n0.tag", "n0p.tag n0.tag n1.tag s0.tag", "n0ep.word n0.tag",
    "s0p.word s0.tag n0.tag", "s0.label s0.tag n0.tag", "s0h.tag s0.tag n0.word",
    "s0.n_left s0.n_right s0.tag n0.tag", "s0l.word s0.tag n0.tag", "s0l2.word s0.tag n0.tag",
)  # fmt: skip
