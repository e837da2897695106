"""What the tokens that are not words are given, and how a word that markup touches is read."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc

from ..kernels.core.lexeme_flags import without_note
from ..kernels.core.sentences import TOKEN_KINDS
from ..kernels.core.words import plain
from ..lang.schemes import NO_FEATURES, ROOT_LABEL
from ..models.labels import Labels

SPACE_TAG = "_SP"
# A tag, a part of speech and a relation. Any other kind has those of punctuation.
ANNOTATION = {
    "white space": (SPACE_TAG, "SPACE", "dep"),
    "emoji": ("NFP", "SYM", "dep"),
    "second half": ("GW", "X", "dep"),
}
_TAGS, _POS, _DEPS = zip(
    *(ANNOTATION.get(kind, ("NFP", "PUNCT", "punct")) for kind in TOKEN_KINDS), strict=True
)
# These three are by kind.
MARKUP_TAGS = np.array(list(map(get_string_id, _TAGS)), np.uint64)
MARKUP_POS = np.array(list(map(POS_IDS.get, _POS)), np.uint64)
MARKUP_DEPS = np.array(list(map(get_string_id, _DEPS)), np.uint64)
MARKUP_LABELS = Labels(sorted({*_TAGS, *_DEPS, NO_FEATURES, ROOT_LABEL}))
RESPELLED, BLANK, OPENING, SECOND_HALF = map(
    TOKEN_KINDS.index, ("respelled word", "white space", "opening emphasis", "second half")
)


def respell(doc: Doc, kinds: NDArray[np.uint8]) -> Iterator[tuple[int, int]]:
    """Each token that is read as another word, and that word's string id."""
    for i in np.flatnonzero(kinds == RESPELLED).tolist():
        text = plain(doc[i].text)
        is_broken = SECOND_HALF in kinds[i + 2 : i + 3] and text.endswith("-")
        word = text[:-1] + doc[i + 2].text if is_broken else without_note(text)
        yield i, doc.vocab.strings.add(word)
