"""The chunker's feature templates."""

from ...models.templates import without_column

TEMPLATES = (
    "word[-2]", "word[-1]", "word[0]", "word[1]", "word[2]",
    "word[-1] word[0]", "word[0] word[1]", "word[-1] word[1]",
    "tag[-2] tag[-1]", "tag[-1] tag[0]", "tag[0] tag[1]", "tag[1] tag[2]", "tag[-1] tag[0] tag[1]",
    "tag[-1] word[0]", "word[0] tag[1]", "verbs[0] tag[0]",
    "suffix2[0]", "suffix3[0]", "suffix4[0]", "prefix3[0]",
    "suffix3[-1]", "prefix4[-1]", "suffix3[1]", "tail[1]",
    "shape[0] casing[0] joint[0]", "shape[-1] shape[0] shape[1]",
)  # fmt: skip
# Without tags, spelling has to say more about the neighbours.
UNTAGGED_TEMPLATES = (
    *without_column(TEMPLATES, "tag"),
    "suffix1[0]", "suffix2[-2]", "suffix2[2]", "suffix2[-1] suffix2[0]", "suffix2[0] suffix2[1]",
    "word[-1] suffix2[0]", "suffix2[0] word[1]", "shape[-2] shape[-1]", "shape[1] shape[2]",
    "word[-1] shape[0]", "shape[0] word[1]", "word[-2] word[-1]", "word[1] word[2]", "tail[0]",
)  # fmt: skip
