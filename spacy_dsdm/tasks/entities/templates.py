"""The entity recogniser's feature columns and templates."""

from ...kernels.core.words import FEATURE_COLUMNS

# Two of the tagger's columns are lent, for the bundled head's best class and for its type.
LENT = {"usual_tag": "guess", "seen_tags": "guessed_type"}
ENTITY_COLUMNS = tuple(LENT.get(column, column) for column in FEATURE_COLUMNS)
# What the context cannot hold: rare names, and the words beside them.
NAME_TEMPLATES = (
    "word[0] shape[0]", "word[-1] word[0]", "word[0] word[1]", "word[-1] shape[0]",
    "shape[0] word[1]",
)  # fmt: skip
SPELLING_TEMPLATES = (
    *NAME_TEMPLATES, "word[-2]", "word[-1]", "word[0]", "word[1]", "word[2]",
    "suffix3[0] shape[0]", "prefix3[0] shape[0]", "suffix4[0]", "shape[0] casing[0] joint[0]",
    "shape[-1] shape[0] shape[1]", "shape[-2] shape[-1] shape[0] casing[0]",
    "shape[0] shape[1] word[2]", "word[-2] shape[-1] shape[0]", "word[-2] word[-1] shape[0]",
    "shape[0] word[1] word[2]", "shape[0] shape[1] shape[2] word[3]", "word[0] shape[-1] shape[1]",
)  # fmt: skip
GUESS_TEMPLATES = (
    *SPELLING_TEMPLATES, "guess[0]", "guess[0] shape[0]", "guess[-1] guess[0]", "guess[0] guess[1]",
    "guessed_type[0]", "guessed_type[0] word[0]", "guessed_type[0] word[-1]", "guess[-1] word[0]",
    "word[0] guess[1]", "guessed_type[-1] guessed_type[0] guessed_type[1]",
)  # fmt: skip
